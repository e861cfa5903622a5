package dev.latchkey;

import dev.latchkey.KeyTable.Entry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds most of a {@link KeyTable}'s kept entries without a monitor. */
@SuppressWarnings("ReferenceEquality")
final class EntryIndex<K> {
    /*
     * It is only a hint, so it is read and written plainly, each row's writes under its bucket's monitor. A reader that
     * sees an entry sees its final fields, and finds out under the mutex whether it is stale. One that misses an entry
     * takes the monitor.
     *
     * A ConcurrentHashMap will not do. Its readers count themselves into a bin of colliding keys, and one that
     * overflows the stack as it leaves keeps every writer out for ever.
     */

    /** An entry is in one of so many cells in a row, or not at all. */
    private static final int RUN = 12;

    /**
     * One for each of the table's slots, or null. They are not in the buckets, which would cost two more cache misses.
     */
    @SuppressWarnings("unchecked")
    private final @Nullable Entry<K>[] @Nullable [] rows = (Entry<K>[][]) new Entry<?>[KeyTable.SLOTS][];

    /** The multiplier is another than the one that picks the slot. */
    private static int cellOf(int hash, int step, int cells) {
        return (((hash * 0x85EBCA6B) >>> Integer.numberOfLeadingZeros(cells - 1)) + step) & (cells - 1);
    }

    /** Returns an entry that the key has or had. It may return null whatever there is. */
    @Nullable
    Entry<K> find(K key, int hash) {
        @Nullable Entry<K>[] row = rows[KeyTable.slotOf(hash)];
        for (int step = 0; row != null && step < RUN; step++) {
            Entry<K> entry = row[cellOf(hash, step, row.length)];
            if (entry != null && entry.hash == hash && (entry.key == key || key.equals(entry.key))) {
                return entry;
            }
        }
        return null;
    }

    /**
     * Adds an entry that has become kept, or removes one that has ceased to be. Returns false if its row has the wrong
     * size for so many.
     */
    boolean tryUpdate(Entry<K> entry, int keptInSlot) {
        @Nullable Entry<K>[] row = rows[KeyTable.slotOf(entry.hash)];
        if (row == null) {
            return false;
        }
        update(row, entry);
        return keptInSlot < row.length / 4 && keptInSlot > row.length / 32;
    }

    /** A row starts at most a quarter full, so that most entries are in the first cell that is tried. */
    @SuppressWarnings("unchecked")
    void rebuild(int slot, List<Entry<K>> kept) {
        Entry<K>[] row = (Entry<K>[]) new Entry<?>[Integer.highestOneBit(kept.size()) * 8];
        for (Entry<K> entry : kept) {
            update(row, entry);
        }
        rows[slot] = kept.isEmpty() ? null : row;
    }

    private static <K> void update(@Nullable Entry<K>[] row, Entry<K> entry) {
        for (int step = 0; step < RUN; step++) {
            int cell = cellOf(entry.hash, step, row.length);
            if (row[cell] == (entry.kept ? null : entry)) {
                row[cell] = entry.kept ? entry : null;
                return;
            }
        }
    }
}
