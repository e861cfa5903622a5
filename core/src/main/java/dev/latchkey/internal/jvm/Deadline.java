package dev.latchkey.internal.jvm;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Arithmetic on deadlines, which are plain readings of the nanosecond clock so that a wait allocates nothing. */
public final class Deadline {
    /** The deadline of a wait that has none. */
    public static final long NEVER = Long.MIN_VALUE;

    /** The time that remains until {@link #NEVER}. */
    public static final long FOREVER = Long.MAX_VALUE;

    /** 146 years. Below it, differences between clock readings cannot overflow. */
    private static final long LONGEST_TIMEOUT_NANOS = 1L << 62;

    private Deadline() {}

    /** Converts a timeout, saturating at both ends. */
    public static long nanos(Duration timeout) {
        return TimeUnit.NANOSECONDS.convert(requireNonNull(timeout, "timeout"));
    }

    public static long after(Duration timeout) {
        return after(nanos(timeout));
    }

    public static long after(long timeoutNanos) {
        if (timeoutNanos >= LONGEST_TIMEOUT_NANOS) {
            return NEVER;
        }
        long deadline = Scheduler.nanoTime() + Math.max(timeoutNanos, 0);
        return deadline == NEVER ? deadline + 1 : deadline;
    }

    /** Returns zero or less once the deadline has passed. */
    public static long remainingNanos(long deadline) {
        return deadline == NEVER ? FOREVER : deadline - Scheduler.nanoTime();
    }

    public static boolean hasPassed(long deadline) {
        return remainingNanos(deadline) <= 0;
    }
}
