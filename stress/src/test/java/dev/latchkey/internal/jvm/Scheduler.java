package dev.latchkey.internal.jvm;

import java.time.Instant;
import java.util.Arrays;

/**
 * Takes the place of the library's class of this name in the model checks, by coming first on the class path.
 *
 * <p>Lincheck's own park returns at once, which would hide a lost wake-up. This one sleeps until it is unparked, and
 * ignores the recheck timer. A wait with a timeout expires as soon as it parks; since the checker may run the other
 * threads for any time before that, every order of timeout and release is explored.
 */
public final class Scheduler {
    /** None by default, since spinning makes the schedules that reach a sleep rarer. */
    private static final int SPIN_ROUNDS = Integer.getInteger("stress.spinRounds", 0);

    private static final Object MONITOR = new Object();
    private static final Thread[] PERMITS = new Thread[4];
    private static int spinRounds;
    private static long now;
    private static Thread failing;
    private static Thread interrupting;

    private Scheduler() {}

    public static void reset() {
        Arrays.fill(PERMITS, null);
        now = 0;
        spinRounds = SPIN_ROUNDS;
        interrupting = null;
        failing = null;
    }

    /** Makes the caller's next park run out of memory, as a virtual thread's can. */
    public static void failNextPark() {
        failing = Thread.currentThread();
    }

    /** Interrupts the caller when it next parks. The checker may run the other threads for any time around that. */
    public static void interruptNextPark() {
        interrupting = Thread.currentThread();
    }

    /** Lets threads spin in this schedule, for two rounds of each kind. */
    public static void allowSpinning() {
        spinRounds = Math.max(SPIN_ROUNDS, 2);
    }

    public static void advance(long nanos) {
        synchronized (MONITOR) {
            now += nanos;
        }
    }

    /** Each reading is a little later than the last. */
    public static long nanoTime() {
        return ++now;
    }

    public static Instant now() {
        return Instant.EPOCH.plusNanos(now);
    }

    public static int spinRounds(int wanted) {
        return Math.min(wanted, spinRounds);
    }

    public static void pause(int times) {}

    public static long spinFor(long nanos) {
        now += nanos;
        return now;
    }

    public static void yieldProcessor() {}

    public static void nap(long nanos) {}

    public static void park(Object blocker, long timeoutNanos, long recheckNanos) {
        if (interrupting == Thread.currentThread()) {
            interrupting = null;
            Thread.currentThread().interrupt();
            return;
        }
        if (failing == Thread.currentThread()) {
            failing = null;
            throw new OutOfMemoryError();
        }
        synchronized (MONITOR) {
            while (!replace(Thread.currentThread(), null)) {
                if (timeoutNanos != Deadline.FOREVER) {
                    now += timeoutNanos;
                    return;
                }
                try {
                    MONITOR.wait();
                } catch (InterruptedException e) {
                    throw new AssertionError("Only interruptNextPark interrupts", e);
                }
            }
        }
    }

    public static void parkUntil(Object blocker, long epochMillis) {
        park(blocker, epochMillis * 1_000_000 - now, Deadline.FOREVER);
    }

    public static void unpark(Thread thread) {
        synchronized (MONITOR) {
            if (!replace(thread, thread)) {
                replace(null, thread);
            }
            MONITOR.notifyAll();
        }
    }

    private static boolean replace(Thread expected, Thread replacement) {
        for (int i = 0; i < PERMITS.length; i++) {
            if (PERMITS[i] == expected) {
                PERMITS[i] = replacement;
                return true;
            }
        }
        return false;
    }
}
