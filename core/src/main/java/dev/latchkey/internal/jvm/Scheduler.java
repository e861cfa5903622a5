package dev.latchkey.internal.jvm;

import java.time.Instant;
import java.util.concurrent.locks.LockSupport;

/**
 * The one door to the scheduler and the clock. The model checks put a class of the same name ahead of this one on the
 * class path, so nothing else in the library may park, pause or read the time.
 */
public final class Scheduler {
    /** On one processor the thread that a spinner waits for cannot be running. */
    private static final boolean MULTIPROCESSOR = Runtime.getRuntime().availableProcessors() > 1;

    private Scheduler() {}

    public static long nanoTime() {
        return System.nanoTime();
    }

    /** The wall clock, which can be set back. */
    public static Instant now() {
        return Instant.now();
    }

    /** Returns how many of the {@code wanted} rounds of spinning are worth making before a thread sleeps. */
    public static int spinRounds(int wanted) {
        return MULTIPROCESSOR ? wanted : 0;
    }

    public static void pause(int times) {
        for (int i = 0; i < times; i++) {
            Thread.onSpinWait();
        }
    }

    /** Spins for about {@code nanos}, and returns the time. */
    public static long spinFor(long nanos) {
        long start = System.nanoTime();
        long now;
        do {
            pause(2);
            now = System.nanoTime();
        } while (now - start < nanos);
        return now;
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only ever a hint: no protocol depends on it.
    public static void yieldProcessor() {
        Thread.yield();
    }

    /**
     * Parks until an unpark, an interrupt or the shorter of two times, either of which may be {@link Deadline#FOREVER}.
     * They are passed apart so that the model checks can switch off the second.
     */
    public static void park(Object blocker, long timeoutNanos, long recheckNanos) {
        long nanos = Math.min(timeoutNanos, recheckNanos);
        if (nanos == Deadline.FOREVER) {
            LockSupport.park(blocker);
        } else {
            LockSupport.parkNanos(blocker, nanos);
        }
    }

    /**
     * Parks until an unpark, an interrupt, or the wall clock shows {@code epochMillis}, however it is set meanwhile.
     */
    public static void parkUntil(Object blocker, long epochMillis) {
        LockSupport.parkUntil(blocker, epochMillis);
    }

    public static void unpark(Thread thread) {
        LockSupport.unpark(thread);
    }

    /** Sleeps for about {@code nanos}, even if the thread is interrupted, and keeps the interrupt flag. */
    public static void nap(long nanos) {
        boolean interrupted = false;
        long end = System.nanoTime() + nanos;
        try {
            // A loop, because restoring the flag leaves a permit, on which the next nap's first park returns at once.
            for (long left = nanos; left > 0; left = end - System.nanoTime()) {
                interrupted |= Thread.interrupted();
                LockSupport.parkNanos(left);
            }
        } finally {
            if (interrupted) {
                Interrupts.restore();
            }
        }
    }
}
