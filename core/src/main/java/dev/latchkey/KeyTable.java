package dev.latchkey;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The keys of a {@link KeyedLock} or a {@link KeyedMutex} that are in use. */
final class KeyTable<K> {
    /*
     * A key's hash picks a slot, which holds one of:
     *
     *     null       no key of this slot is in use
     *     a KeyHold  that one acquisition, and no other, is. One compare-and-set took it, and another releases it.
     *     a Bucket   anything else. Each key in use has an Entry there, with a Mutex and a count of its users.
     *
     * Whoever finds a KeyHold replaces it with a Bucket, whose first entry has a mutex that the hold's thread already
     * holds. That thread learns of it when its own compare-and-set fails, and the bucket lasts until then, since it
     * counts as a user.
     *
     * A bucket's monitor guards its fields and its entries' counts. Nobody waits for a key under it. A user is counted
     * before it waits and until it has released, so two threads never have different entries for one key. The last user
     * of the last entry marks the bucket dead and empties the slot; whoever then finds it dead starts again.
     *
     * A KeyedMutex claims no slots. It keeps a key's value in the entry's mutex, and the value counts as one more user:
     * the entry is kept. So an entry that has a value is its key's only one, and a thread may find it in the
     * EntryIndex, without the monitor and without being counted. If that thread finds no value once it has the mutex,
     * it lets go and joins.
     */

    static final class Entry<K> {
        final Bucket<K> bucket;
        final K key;
        final int hash;
        final Mutex<@Nullable Object> mutex;
        int users;
        boolean kept;

        /** Plain: only the mutex's holder uses it, and it is zero whenever that changes hands. */
        int reentries;

        Entry(Bucket<K> bucket, K key, int hash, long holder) {
            this.bucket = bucket;
            this.key = key;
            this.hash = hash;
            this.mutex = Mutex.heldBy(holder);
        }
    }

    private static final class Bucket<K> {
        final int slot;

        /** Outside the map, since mostly all users want this key. Null once it has no users. */
        @Nullable
        Entry<K> first;

        /** A HashMap, which makes a tree of keys that collide. */
        @Nullable
        HashMap<K, Entry<K>> others;

        /** How many entries are kept. */
        int kept;

        /** Entries that have users. The bucket is dead once this is zero. */
        int live = 1;

        Bucket(int slot, K key, int hash, long holder) {
            this.slot = slot;
            Entry<K> entry = new Entry<>(this, key, hash, holder);
            entry.users = 1;
            first = entry;
        }

        @Nullable
        Entry<K> find(K key, int hash) {
            Entry<K> entry = first;
            return entry != null && entry.hash == hash && Objects.equals(key, entry.key)
                    ? entry
                    : others == null ? null : others.get(key);
        }

        List<Entry<K>> keptEntries() {
            List<Entry<K>> entries = new ArrayList<>(kept);
            if (first != null && first.kept) {
                entries.add(first);
            }
            for (Entry<K> entry : others == null ? List.<Entry<K>>of() : others.values()) {
                if (entry.kept) {
                    entries.add(entry);
                }
            }
            return entries;
        }
    }

    /** So many that running threads seldom share one. */
    static final int SLOTS = Math.max(Integer.highestOneBit(Runtime.getRuntime().availableProcessors()) * 32, 256);

    private final AtomicReferenceArray<@Nullable Object> slots = new AtomicReferenceArray<>(SLOTS);

    static int slotOf(int hash) {
        return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(SLOTS - 1);
    }

    /** Takes the key if no other of its slot is in use. Only a mutex can track its holder. */
    boolean tryClaim(KeyHold<K> hold) {
        return !Settings.TRACK_HOLDERS && slots.compareAndSet(slotOf(hold.hash), null, hold);
    }

    /**
     * Undoes that, unless another thread has come to the slot. It is as small, so the JIT inlines both or neither. Each
     * caller tries this and then {@link #release} itself: a helper for the pair would add a frame that the claim did
     * not need, and could overflow the stack with the key held.
     */
    boolean tryUnclaim(KeyHold<K> hold) {
        return hold.entry == null && slots.compareAndSet(slotOf(hold.hash), hold, null);
    }

    /** Counts the caller as a user of the key, without locking it. If it throws, it has not. */
    @SuppressWarnings("unchecked") // The slots hold only this table's own.
    Entry<K> join(K key, int hash) {
        int slot = slotOf(hash);
        while (true) {
            Object found = slots.get(slot);
            if (found == null) {
                Bucket<K> bucket = new Bucket<>(slot, key, hash, ThreadIds.NONE);
                Entry<K> entry = requireNonNull(bucket.first);
                if (slots.compareAndSet(slot, null, bucket)) {
                    return entry;
                }
            } else if (found instanceof KeyHold<?> sole) {
                slots.compareAndSet(slot, sole, new Bucket<>(slot, (K) sole.key, sole.hash, sole.thread));
            } else {
                Entry<K> entry = join((Bucket<K>) found, key, hash);
                if (entry != null) {
                    return entry;
                }
                slots.compareAndSet(slot, found, null); // Its last user may have had no stack left for this.
            }
        }
    }

    private @Nullable Entry<K> join(Bucket<K> bucket, K key, int hash) {
        synchronized (bucket) {
            if (bucket.live == 0) {
                return null;
            }
            Entry<K> entry = bucket.find(key, hash);
            if (entry == null) {
                entry = new Entry<>(bucket, key, hash, ThreadIds.NONE);
                if (bucket.others == null) {
                    bucket.others = new HashMap<>();
                }
                requireNonNull(bucket.others).put(key, entry);
            }
            bucket.live += entry.users++ == 0 ? 1 : 0;
            return entry;
        }
    }

    /** Undoes {@link #join}. If it throws, it has done nothing. */
    void leave(Entry<K> entry) {
        Bucket<K> bucket = entry.bucket;
        synchronized (bucket) {
            if (--entry.users > 0) {
                return;
            }
            try {
                if (--bucket.live == 0) {
                    slots.compareAndSet(bucket.slot, bucket, null);
                } else if (entry == bucket.first) {
                    bucket.first = null;
                } else {
                    requireNonNull(bucket.others).remove(entry.key, entry);
                }
            } catch (Throwable noStackOrFromTheKey) {
                // An entry without users is harmless, and goes with its bucket. The next join removes a dead bucket.
            }
        }
    }

    /** Makes the entry outlast its users, or undoes that. The caller is one of them, and holds its mutex. */
    void setKept(Entry<K> entry, boolean kept, EntryIndex<K> index) {
        Bucket<K> bucket = entry.bucket;
        synchronized (bucket) {
            entry.kept = kept;
            entry.users += kept ? 1 : -1;
            bucket.kept += kept ? 1 : -1;
            try {
                if (!index.tryUpdate(entry, bucket.kept)) {
                    index.rebuild(bucket.slot, bucket.keptEntries());
                    if (!kept && bucket.others != null) {
                        bucket.others = new HashMap<>(bucket.others); // A map does not shrink by itself.
                    }
                }
            } catch (Throwable noRoomOrFromAKey) {
                // An index may lack an entry, or have one too many, and a map may be too large.
            }
        }
    }

    /** Gives up a hold that {@link #tryUnclaim} cannot. A second call does what the first had no stack left for. */
    void release(KeyHold<K> hold) {
        if (hold.state != AbstractGuard.CLOSED) {
            unlock(hold);
        }
        Entry<K> entry = hold.entry;
        if (entry != null) {
            leave(entry);
            hold.entry = null;
        }
    }

    @SuppressWarnings("unchecked")
    private void unlock(KeyHold<K> hold) {
        Entry<K> entry = hold.entry;
        if (entry == null) {
            // Plain: it was set before the bucket was published, and stays while this hold counts as its user.
            entry = requireNonNull(((Bucket<K>) requireNonNull(slots.get(slotOf(hold.hash)))).first);
            hold.entry = entry;
        }
        if (entry.reentries > 0) {
            entry.reentries--;
        } else {
            entry.mutex.release();
        }
        hold.state = AbstractGuard.CLOSED;
    }

    @SuppressWarnings("unchecked")
    boolean isLocked(K key) {
        int hash = key.hashCode();
        Object found = slots.get(slotOf(hash));
        if (found instanceof Bucket<?> bucket) {
            synchronized (bucket) {
                Entry<K> entry = ((Bucket<K>) bucket).find(key, hash);
                return entry != null && entry.mutex.isLocked();
            }
        }
        return found instanceof KeyHold<?> sole && sole.hash == hash && Objects.equals(key, sole.key);
    }

    int size() {
        int[] count = {0};
        forEachSlot(claim -> count[0]++, bucket -> count[0] += bucket.live);
        return count[0];
    }

    int countKept() {
        int[] count = {0};
        forEachSlot(claim -> {}, bucket -> count[0] += bucket.kept);
        return count[0];
    }

    Set<K> keptKeys() {
        Set<K> keys = new HashSet<>();
        forEachSlot(claim -> {}, bucket -> bucket.keptEntries().forEach(entry -> keys.add(entry.key)));
        return keys;
    }

    /** Reads each slot once. {@code ifBucket} runs under the bucket's monitor. */
    @SuppressWarnings("unchecked")
    private void forEachSlot(Consumer<Object> ifClaimed, Consumer<Bucket<K>> ifBucket) {
        for (int slot = 0; slot < SLOTS; slot++) {
            Object found = slots.get(slot);
            if (found instanceof Bucket<?> bucket) {
                synchronized (bucket) {
                    ifBucket.accept((Bucket<K>) bucket);
                }
            } else if (found != null) {
                ifClaimed.accept(found);
            }
        }
    }
}
