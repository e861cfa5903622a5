package dev.latchkey;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.ThreadIds;
import org.jspecify.annotations.Nullable;

/** One acquisition of one key, and its guard. While nobody else comes to its slot, it is the lock as well. */
final class KeyHold<K> extends AbstractGuard implements ReadGuard<K> {
    final KeyTable<K> table;
    final K key;
    final int hash;
    final long thread = ThreadIds.current();

    /** Null for a hold that was taken by claiming a slot, and once it is given up. Plain: only its thread uses it. */
    KeyTable.@Nullable Entry<K> entry;

    KeyHold(KeyTable<K> table, K key) {
        this.table = table;
        this.key = requireNonNull(key, "key");
        this.hash = key.hashCode();
    }

    @Override
    public K get() {
        requireOpen();
        return key;
    }

    @Override
    public void close() {
        if (needsRelease() || entry != null) {
            if (thread != ThreadIds.current()) {
                throw foreign("close", thread);
            }
            if (table.tryUnclaim(this)) {
                state = CLOSED;
            } else {
                table.release(this);
            }
        }
    }

    @Override
    Object peek() {
        return key;
    }
}
