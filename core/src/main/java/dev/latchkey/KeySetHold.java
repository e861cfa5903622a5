package dev.latchkey;

import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** One acquisition of several keys of a {@link KeyedLock}, and its guard. */
final class KeySetHold<K> extends AbstractGuard implements ReadGuard<Set<K>> {
    private final KeyTable<K> table;
    private final Set<K> keys;
    private final List<KeyHold<K>> holds = new ArrayList<>();
    private final long thread = ThreadIds.current();

    KeySetHold(KeyTable<K> table, Collection<? extends K> given) {
        this.table = table;
        keys = Collections.unmodifiableSet(new LinkedHashSet<>(given));
        for (K key : keys) {
            holds.add(new KeyHold<>(table, key));
        }
    }

    /** Returns false at the deadline. Then, and if it throws, it has left no trace. */
    boolean acquire(KeyWaits waits, boolean reentrant, long deadline, boolean interruptible)
            throws InterruptedException {
        StackRoom.reserve();
        boolean held = false;
        try {
            List<Mutex<?>> wanted = new ArrayList<>();
            List<KeyTable.Entry<K>> again = new ArrayList<>();
            for (KeyHold<K> hold : holds) {
                KeyTable.Entry<K> entry = table.join(hold.key, hold.hash);
                hold.entry = entry;
                if (!entry.mutex.isHeldByCurrentThread()) {
                    wanted.add(waits.identified(entry.mutex));
                } else if (reentrant) {
                    again.add(entry);
                } else {
                    throw waits.alreadyHeld();
                }
            }
            held = AllOrNone.acquire(wanted.toArray(new Mutex<?>[0]), deadline, interruptible);
            for (int i = 0; held && i < again.size(); i++) { // An iterator would allocate.
                again.get(i).reentries++;
            }
            return held;
        } finally {
            for (int i = 0; !held && i < holds.size(); i++) {
                KeyTable.Entry<K> entry = holds.get(i).entry;
                if (entry != null) {
                    table.leave(entry);
                }
            }
        }
    }

    @Override
    public Set<K> get() {
        requireOpen();
        return keys;
    }

    /** If it throws, a second call releases the keys that are left. */
    @Override
    public void close() {
        if (needsRelease() && thread != ThreadIds.current()) {
            throw foreign("close", thread);
        }
        state = CLOSED;
        for (int i = 0; i < holds.size(); i++) {
            holds.get(i).close();
        }
    }

    @Override
    Object peek() {
        return keys;
    }
}
