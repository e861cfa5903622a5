package dev.latchkey;

import dev.latchkey.KeyTable.Entry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds most of a bucket's kept entries without its monitor. */
@SuppressWarnings("ReferenceEquality")
final class EntryIndex<K> {
    /*
     * It is only a hint, so it is read and written plainly, the writes under the monitor. A reader that sees an entry sees
     * its final fields, and finds out under the mutex whether it is stale. One that misses an entry takes the monitor.
     *
     * A ConcurrentHashMap will not do. Its readers count themselves into a bin of colliding keys, and one that overflows the
     * stack as it leaves keeps every writer out for ever.
     */

    /** An entry is in one of so many cells in a row, or not at all. */
    private static final int RUN = 12;

    private final @Nullable Entry<K>[] cells;

    @SuppressWarnings("unchecked")
    EntryIndex(List<Entry<K>> kept) {
        cells = (Entry<K>[]) new Entry<?>[Integer.highestOneBit(kept.size() | 1) * 4];
        for (Entry<K> entry : kept) {
            update(entry);
        }
    }

    /** Whether it has the right size for so many entries. */
    boolean suits(int kept) {
        return kept < cells.length / 2 && kept >= cells.length / 16;
    }

    /** The multiplier is another than the one that picks the bucket. */
    private int cellOf(int hash, int step) {
        int mask = cells.length - 1;
        return (((hash * 0x85EBCA6B) >>> Integer.numberOfLeadingZeros(mask)) + step) & mask;
    }

    @Nullable
    Entry<K> find(K key, int hash) {
        for (int step = 0; step < RUN; step++) {
            Entry<K> entry = cells[cellOf(hash, step)];
            if (entry != null && entry.hash == hash && (entry.key == key || key.equals(entry.key))) {
                return entry;
            }
        }
        return null;
    }

    /** Adds an entry that has become kept, or removes one that has ceased to be. */
    void update(Entry<K> entry) {
        for (int step = 0; step < RUN; step++) {
            int cell = cellOf(entry.hash, step);
            if (cells[cell] == (entry.kept ? null : entry)) {
                cells[cell] = entry.kept ? entry : null;
                return;
            }
        }
    }
}
