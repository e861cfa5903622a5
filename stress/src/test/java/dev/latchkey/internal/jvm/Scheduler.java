package dev.latchkey.internal.jvm;

import java.time.Instant;
import java.util.Arrays;

/**
 * Takes the place of the library's class of this name in the model checks, by coming first on the class path.
 *
 * <p>Lincheck's own park returns at once, which would hide a lost wake-up. This one sleeps until it is unparked, and
 * ignores the recheck timer. A wait with a timeout expires as soon as it parks; since the checker may run the other
 * threads for any time before that, every order of timeout and release is explored.
 *
 * <p>One thread can be held back: once it has parked it does not run, woken or not, until all the others have ended.
 * They need their timers to get past it, so after its wake a recheck fires whenever no thread can run.
 */
public final class Scheduler {
    /** None by default, since spinning makes the schedules that reach a sleep rarer. */
    private static final int SPIN_ROUNDS = Integer.getInteger("stress.spinRounds", 0);

    private static final Object MONITOR = new Object();
    private static final Thread[] PERMITS = new Thread[4];
    private static final Thread[] SLEEPERS = new Thread[4];
    private static final long RECHECK_NANOS = 10_000_000;
    private static final int MOST_RECHECKS = 8;
    private static int spinRounds;
    private static long now;
    private static Thread failing;
    private static Thread interrupting;
    private static Thread heldBack;
    private static boolean heldBackSleeps;
    private static int othersAlive;
    private static int rechecks;

    private Scheduler() {}

    public static void reset() {
        Arrays.fill(PERMITS, null);
        now = 0;
        spinRounds = SPIN_ROUNDS;
        interrupting = null;
        failing = null;
        Arrays.fill(SLEEPERS, null);
        heldBack = null;
        heldBackSleeps = false;
        othersAlive = 0;
        rechecks = 0;
    }

    /** Counts a thread that has to call {@link #otherEnded} before the one that is held back runs again. */
    public static void expectOther() {
        othersAlive++;
    }

    public static void otherEnded() {
        synchronized (MONITOR) {
            othersAlive--;
            MONITOR.notifyAll();
        }
    }

    public static void holdBackCaller() {
        heldBack = Thread.currentThread();
    }

    public static void awaitSleepOfHeldBack() {
        synchronized (MONITOR) {
            while (!heldBackSleeps) {
                sleep();
            }
        }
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
        Thread me = Thread.currentThread();
        synchronized (MONITOR) {
            if (me == heldBack && !heldBackSleeps) {
                heldBackSleeps = true;
                MONITOR.notifyAll();
            }
            while (me == heldBack && othersAlive > 0) {
                sleep();
            }
            while (!replace(PERMITS, me, null)) {
                if (timeoutNanos != Deadline.FOREVER) {
                    now += timeoutNanos;
                    return;
                }
                if (heldBack != null && isRecheckDue()) {
                    now += RECHECK_NANOS;
                    return;
                }
                replace(SLEEPERS, null, me);
                sleep();
                replace(SLEEPERS, me, null);
            }
        }
    }

    /** Whether the thread that is held back has been woken, and all the others but the caller sleep or have ended. */
    private static boolean isRecheckDue() {
        int able = othersAlive;
        for (Thread sleeper : SLEEPERS) {
            able -= sleeper != null && !replace(PERMITS, sleeper, sleeper) ? 1 : 0;
        }
        boolean due = able == 1 && replace(PERMITS, heldBack, heldBack) && rechecks++ < MOST_RECHECKS;
        if (due) {
            MONITOR.notifyAll(); // The other's timer is due too.
        }
        return due;
    }

    @SuppressWarnings("WaitNotInLoop") // Its callers loop.
    private static void sleep() {
        try {
            MONITOR.wait();
        } catch (InterruptedException e) {
            throw new AssertionError("Only interruptNextPark interrupts", e);
        }
    }

    public static void parkUntil(Object blocker, long epochMillis) {
        park(blocker, epochMillis * 1_000_000 - now, Deadline.FOREVER);
    }

    public static void unpark(Thread thread) {
        synchronized (MONITOR) {
            if (!replace(PERMITS, thread, thread)) {
                replace(PERMITS, null, thread);
            }
            MONITOR.notifyAll();
        }
    }

    private static boolean replace(Thread[] threads, Thread expected, Thread replacement) {
        for (int i = 0; i < threads.length; i++) {
            if (threads[i] == expected) {
                threads[i] = replacement;
                return true;
            }
        }
        return false;
    }
}
