package dev.latchkey.locks;

import dev.latchkey.internal.ThreadIds;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** One table for all read-write locks, in which a reader records its hold on a cache line of its own. */
final class ReaderSlots {
    /*
     * After the visible-readers table of BRAVO (Dice and Kogan, 2019), but arranged so that a writer need not scan it
     * all: the thread picks the row and the lock picks the column. A slot is three longs.
     *
     *     LOCK       the lock's id, or 0. Claimed by compare-and-set and cleared by a volatile store: these are the
     *                reader's halves of the race with a writer.
     *     HOLDER     the claimant's thread id, set once the read is granted and cleared before LOCK is.
     *     REENTRIES  holds beyond the first; zero whenever the slot changes hands.
     *
     * HOLDER and REENTRIES are opaque. Only the claimant writes them, and the accesses to LOCK order one claimant after
     * the last. A thread therefore reads its own id in HOLDER exactly while the slot is its own. Other threads read
     * them only for monitoring.
     *
     * The table holds numbers, so it keeps no lock or thread alive and its stores need no collector barrier.
     */

    /** A lock has this many bits to note which rows its readers use. Row r has bit r mod GROUPS. */
    static final int GROUPS = 32;

    /**
     * Thread ids are consecutive, so two running threads seldom share a row when there are many more rows than cores.
     */
    private static final int ROWS =
            Math.min(Integer.highestOneBit(Math.max(Runtime.getRuntime().availableProcessors(), 8)) * 16, 1024);

    /** Lock ids are consecutive too. Two locks that one thread reads at once collide one time in this many. */
    private static final int COLUMNS = 32;

    private static final int LOCK = 0;
    private static final int HOLDER = 1;
    private static final int REENTRIES = 2;
    private static final int SLOT_LONGS = 3;
    private static final int GAP_LONGS = 16;
    private static final int ROW_LONGS = GAP_LONGS + COLUMNS * SLOT_LONGS;

    private static final long[] TABLE = new long[ROWS * ROW_LONGS + GAP_LONGS];
    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

    private ReaderSlots() {}

    static int slot(long thread, long lock) {
        return ((int) thread & (ROWS - 1)) * ROW_LONGS + GAP_LONGS + ((int) lock & (COLUMNS - 1)) * SLOT_LONGS;
    }

    static int group(long thread) {
        return (int) thread & (GROUPS - 1);
    }

    /** It does not look first: the slot is nearly always free, and its row seldom shared. */
    static boolean claim(int slot, long lock) {
        return CELL.compareAndSet(TABLE, slot + LOCK, 0L, lock);
    }

    static void grant(int slot, long thread) {
        CELL.setOpaque(TABLE, slot + HOLDER, thread);
    }

    static void vacate(int slot) {
        CELL.setOpaque(TABLE, slot + HOLDER, ThreadIds.NONE);
        CELL.setVolatile(TABLE, slot + LOCK, 0L);
    }

    static boolean isHeld(int slot, long thread, long lock) {
        return holderIn(slot) == thread && lockIn(slot) == lock;
    }

    static int holds(int slot) {
        return (int) (long) CELL.getOpaque(TABLE, slot + REENTRIES) + 1;
    }

    static void setHolds(int slot, int holds) {
        CELL.setOpaque(TABLE, slot + REENTRIES, holds - 1L);
    }

    /** Whether any slot of {@code lock} in the given groups of rows is claimed, other than {@code ignoredSlot}. */
    static boolean anyClaimed(int groups, long lock, int ignoredSlot) {
        for (int rest = groups; rest != 0; rest &= rest - 1) {
            for (int row = Integer.numberOfTrailingZeros(rest); row < ROWS; row += GROUPS) {
                int slot = slot(row, lock);
                if (lockIn(slot) == lock && slot != ignoredSlot) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Adds up the holds on {@code lock}. The sum is exact only while no reader comes or goes. */
    static long countHolds(long lock) {
        long holds = 0;
        for (int row = 0; row < ROWS; row++) {
            int slot = slot(row, lock);
            if (lockIn(slot) == lock && holderIn(slot) != ThreadIds.NONE) {
                holds += holds(slot);
            }
        }
        return holds;
    }

    private static long lockIn(int slot) {
        return (long) CELL.getVolatile(TABLE, slot + LOCK);
    }

    private static long holderIn(int slot) {
        return (long) CELL.getOpaque(TABLE, slot + HOLDER);
    }
}
