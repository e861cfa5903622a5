package dev.latchkey.internal.readwrite;

import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** One lock's table of readers, in which each records its hold on a cache line of its own. */
final class ReaderSlots {
    /*
     * After the visible-readers table of BRAVO (Dice and Kogan, 2019), but one for each lock that turns out to need it,
     * so that no lock pays for another's holds. The table is a bare long[], which saves readers a load. A thread's id
     * picks its slot, which is two longs:
     *
     *     the reader's id, or 0   Claimed by compare-and-set and cleared by a volatile store: these are the reader's
     *                             halves of the race with a writer. A plain read shows a thread its own id exactly
     *                             while the slot is its own.
     *     holds beyond the first  Plain: only that reader writes it, and it is zero whenever the slot changes hands.
     */

    /** Ids are consecutive, so running threads seldom share a slot. The upper limit bounds a writer's scan. */
    static final int SLOTS =
            Math.min(Integer.highestOneBit(Math.max(Runtime.getRuntime().availableProcessors(), 4)) * 4, 64);

    /** 128 bytes, since processors fetch lines in pairs. */
    private static final int STRIDE = 16;

    private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

    static {
        // Links the calls now, since linking allocates and a release must not.
        long[] table = create();
        claim(table, slot(1), 1);
        vacate(table, slot(1));
        anyClaimed(table, 1);
    }

    private ReaderSlots() {}

    static long[] create() {
        return new long[(SLOTS + 1) * STRIDE];
    }

    /** The index of a thread's slot. Its count of further holds is at the next index. */
    static int slot(long thread) {
        return (((int) thread & (SLOTS - 1)) + 1) * STRIDE;
    }

    static boolean claim(long[] table, int slot, long thread) {
        return CELL.compareAndSet(table, slot, ThreadIds.NONE, thread);
    }

    static void vacate(long[] table, int slot) {
        CELL.setVolatile(table, slot, ThreadIds.NONE);
    }

    /** Whether any thread but {@code ignored} has a slot. */
    static boolean anyClaimed(long[] table, long ignored) {
        for (int slot = STRIDE; slot < table.length; slot += STRIDE) {
            long reader = (long) CELL.getVolatile(table, slot);
            if (reader != ThreadIds.NONE && reader != ignored) {
                return true;
            }
        }
        return false;
    }
}
