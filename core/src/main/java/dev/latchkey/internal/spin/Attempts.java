package dev.latchkey.internal.spin;

import dev.latchkey.internal.jvm.Deadline;

/** The bookkeeping of a loop that polls. */
public final class Attempts {
    private Attempts() {}

    /** Counts one more attempt, without wrapping. */
    public static int next(int attempt) {
        return attempt == Integer.MAX_VALUE ? attempt : attempt + 1;
    }

    /** Whether the loop should stop. The interrupt flag is kept. */
    public static boolean shouldGiveUp(long deadline, boolean interruptible) {
        return (interruptible && Thread.currentThread().isInterrupted()) || Deadline.hasPassed(deadline);
    }
}
