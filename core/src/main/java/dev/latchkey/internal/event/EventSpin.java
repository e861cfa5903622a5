package dev.latchkey.internal.event;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import java.util.function.BooleanSupplier;

/** Spins for an event that a running thread is about to cause, which spares both a sleep, for as long as that pays. */
final class EventSpin {
    /*
     * Spinning wins when the other thread has a core, and is pure loss when it needs this one, or is far off. Only
     * trying tells which. So each failure doubles the number of waits that go straight to sleep, and a success halves
     * it. The fields are plain, though threads race on them: a wrong value only changes who spins.
     */

    /** Long enough for a sleeping partner to wake and answer, or the two would never get out of sleeping by turns. */
    private static final long LONGEST_NANOS = Scheduler.spinRounds(30_000);

    private static final long PAUSE_NANOS = 50;

    /** At worst, spinning then adds a thousandth of the time above to each wait. */
    private static final int MOST_SKIPS = 1_024;

    private int skips;
    private int skipsLeft;

    /** Returns whether {@code happened} came true while it spun. */
    boolean until(BooleanSupplier happened, long deadline) {
        if (skipsLeft > 0) {
            skipsLeft--;
            return false;
        }
        long limitNanos = Math.min(LONGEST_NANOS, Deadline.remainingNanos(deadline));
        long start = Scheduler.nanoTime();
        for (long now = start; now - start < limitNanos; ) {
            now = Scheduler.spinFor(PAUSE_NANOS);
            if (happened.getAsBoolean()) {
                if (skips != 0) {
                    skips /= 2;
                }
                return true;
            }
        }
        skips = Math.min(2 * skips + 1, MOST_SKIPS);
        skipsLeft = skips;
        return false;
    }
}
