package dev.latchkey.internal.jvm;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table in which each thread keeps an entry of its own, found by its id. No operation waits for another thread. */
public final class ThreadTable {
    /*
     * An entry lies within a few cells of where its thread's id hashes to. If those are taken, it goes to the next
     * table of the chain, which is four times as large. Entries never move, and the chain never shrinks.
     *
     * A cell is claimed by compare-and-set, and emptied by a plain store of its own thread's, which can neither fail
     * nor overflow the stack. Plain reads do for finding one's own entry. Anyone else's reading is only as fresh as
     * the last volatile access that the two threads shared, which is enough for reports.
     */

    private static final int PROBES = 8;
    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(Object[].class);
    private static final AtomicReferenceFieldUpdater<ThreadTable, @Nullable ThreadTable> NEXT =
            AtomicReferenceFieldUpdater.newUpdater(ThreadTable.class, ThreadTable.class, "next");

    static {
        new ThreadTable(2).claim(1, CELL); // Links the call now, which initializes classes of the JDK's.
    }

    public final @Nullable Object[] cells;

    /** A number beside each cell, for its thread's use. It must be zero when the cell is emptied. */
    public final int[] counts;

    private volatile @Nullable ThreadTable next;

    /** {@code size} is a power of two. */
    public ThreadTable(int size) {
        cells = new Object[size];
        counts = new int[size];
    }

    /** Returns the first table of the chain that has a free cell for this thread now. It may allocate one. */
    public ThreadTable withRoomFor(long thread) {
        ThreadTable table = this;
        while (table.indexOf(thread, null) < 0) {
            if (table.next == null) {
                NEXT.compareAndSet(table, null, new ThreadTable(4 * table.cells.length));
            }
            table = requireNonNull(table.next);
        }
        return table;
    }

    /** Puts {@code entry} in this one table and returns its cell, or -1 if another thread came first. */
    public int claim(long thread, Object entry) {
        int index = indexOf(thread, null);
        return index >= 0 && CELL.compareAndSet(cells, index, (Object) null, entry) ? index : -1;
    }

    /** Returns the table of the chain that holds {@code entry}, if any. */
    public @Nullable ThreadTable find(long thread, Object entry) {
        ThreadTable table = this;
        while (table != null && table.indexOf(thread, entry) < 0) {
            table = table.next;
        }
        return table;
    }

    /** Returns the cell of this one table that holds {@code entry}, or -1. */
    @SuppressWarnings("ReferenceEquality")
    public int indexOf(long thread, @Nullable Object entry) {
        for (int probe = 0; probe < PROBES; probe++) {
            if (cells[index(thread, probe)] == entry) {
                return index(thread, probe);
            }
        }
        return -1;
    }

    /** The few entries of the whole chain among which that thread's must be. */
    public List<Object> entriesNear(long thread) {
        List<Object> entries = new ArrayList<>();
        for (ThreadTable table = this; table != null; table = table.next) {
            for (int probe = 0; probe < PROBES; probe++) {
                Object cell = table.cells[table.index(thread, probe)];
                if (cell != null) {
                    entries.add(cell);
                }
            }
        }
        return entries;
    }

    /** This table and those after it. */
    public Stream<ThreadTable> chain() {
        return Stream.iterate(this, Objects::nonNull, table -> table.next);
    }

    /** The entries of the whole chain. */
    public List<Object> entries() {
        List<Object> entries = new ArrayList<>();
        for (ThreadTable table = this; table != null; table = table.next) {
            for (Object cell : table.cells) {
                if (cell != null) {
                    entries.add(cell);
                }
            }
        }
        return entries;
    }

    /**
     * Counts the entries of the whole chain that pass {@code test}. It misses none that stays, and allocates nothing.
     */
    public int count(Predicate<Object> test) {
        int count = 0;
        VarHandle.fullFence(); // Keeps the plain reads below from passing the caller's last volatile write.
        for (ThreadTable table = this; table != null; table = table.next) {
            for (Object cell : table.cells) {
                if (cell != null && test.test(cell)) {
                    count++;
                }
            }
        }
        return count;
    }

    /** Fibonacci hashing (Knuth), which spreads consecutive ids evenly. */
    private int index(long thread, int probe) {
        int home = (int) ((thread * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(cells.length - 1));
        return (home + probe) & (cells.length - 1);
    }
}
