package dev.latchkey.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.observe.Observer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes a sleeper look again when its waker has failed, or the waiter ahead of it does not run. */
public final class Watchdog {
    /*
     * For its first second asleep a waiter has timers of its own. After that, or where timers cost too much, it sleeps
     * without one, and a daemon that all locks share goes over the waits now and then. Among threads that run, no
     * protocol leans on either but the release of an unfenced lock: the model checks and contract tests do without
     * them.
     *
     * The daemon ends when no waiter needs it. A waiter states its need and then makes the state WANTED; the daemon
     * makes it IDLE, looks for needs, and ends only if it is still IDLE. So one of the two sees the other.
     */

    /** What a waiter needs the daemon for. */
    enum Need {
        NO_TIMER,

        /** A signal has queued it in its sleep. It is woken once, so that it parks as a lock's waiters do. */
        WAS_SIGNALLED
    }

    /** A store leaves its buffer within nanoseconds, but an earlier timer than this would make every park dearer. */
    private static final long UNFENCED_NANOS = 1_000_000;

    /** Later than most waits in a long line end, and in time for a thread dump to name the holder. */
    private static final long USUAL_NANOS = 100_000_000;

    private static final long LAST_TIMER_NANOS = 1_000_000_000;
    private static final long LONGEST_REST_NANOS = 25_000_000_000L;

    /** The daemon rests this many times as long as it has worked, so that 100,000 waits cost it little. */
    private static final int REST_RATIO = 500;

    /** Starting a thread costs about as much as this many early wakes, or timers of virtual threads. */
    private static final int TIMES_WORTH_A_THREAD = 256;

    private static final int STOPPED = 0;
    private static final int STARTING = 1;
    private static final int IDLE = 2;
    private static final int WANTED = 3;
    private static final AtomicInteger STATE = new AtomicInteger();
    private static final AtomicInteger DONE_WITHOUT = new AtomicInteger();
    private static final Queue<Waiter> FAILED_WAKES = new ConcurrentLinkedQueue<>();

    private Watchdog() {}

    /** How long the calling thread may park. */
    static long recheckNanos(WaitQueue lock, Waiter waiter, boolean first, long sleptNanos) {
        long nanos = nextTimerNanos(lock, waiter, first, sleptNanos);
        // Each time later, so that thousands who ask again for their holders leave a core to the one that searches.
        long soon = Math.min(Math.max(sleptNanos, USUAL_NANOS), LAST_TIMER_NANOS) / 2;
        return waiter.asksAgain() ? Math.min(nanos, soon) : nanos;
    }

    /** Until it has slept ten times as long as so far, or for ever. */
    private static long nextTimerNanos(WaitQueue lock, Waiter waiter, boolean first, long sleptNanos) {
        if (sleptNanos >= LAST_TIMER_NANOS) {
            waiter.need = Need.NO_TIMER;
            return summon() ? Deadline.FOREVER : Math.min(sleptNanos / 4, LONGEST_REST_NANOS);
        }
        boolean keptFromFreeLock = lock.isFreeFor(waiter) && lock.isReserved();
        long until = first && !lock.fenced ? UNFENCED_NANOS : keptFromFreeLock ? Fairness.LAPSE_NANOS : USUAL_NANOS;
        if (until == USUAL_NANOS && waiter.isVirtual()) {
            waiter.need = Need.NO_TIMER; // Its timer would cost more than its sleep.
            if (summonIfWorthIt()) {
                return Deadline.FOREVER;
            }
        }
        while (until <= sleptNanos) {
            until *= 10;
        }
        return until - sleptNanos;
    }

    /** For a sleeper that a signal has queued, and that has no timer. Without the daemon, waking it gives it one. */
    public static void signalled(Waiter waiter) {
        waiter.need = Need.WAS_SIGNALLED;
        if (!summonIfWorthIt()) {
            wakeSurely(waiter);
        }
    }

    /** Starts the daemon only once doing without has cost as much, so that few programs ever have the thread. */
    private static boolean summonIfWorthIt() {
        return (STATE.get() != STOPPED || DONE_WITHOUT.incrementAndGet() % TIMES_WORTH_A_THREAD == 0) && summon();
    }

    /** Wakes a waiter that has no timer. If that fails, the daemon tries again. */
    public static void wakeSurely(Waiter waiter) {
        if (!waiter.wake()) {
            try {
                FAILED_WAKES.add(waiter);
                summon();
            } catch (VirtualMachineError noRoom) {
                // The waiter is still armed, so the next waker tries again.
            }
        }
    }

    /** Returns whether the daemon is sure to see what the caller has written. */
    private static boolean summon() {
        while (true) {
            int state = STATE.get();
            if (state == WANTED || (state == IDLE && STATE.compareAndSet(IDLE, WANTED))) {
                return true;
            }
            if (state != IDLE) {
                return state == STOPPED && STATE.compareAndSet(STOPPED, STARTING) && start();
            }
        }
    }

    private static boolean start() {
        try {
            Daemons.create("latchkey-watchdog", Watchdog::run).start();
            return true;
        } catch (Throwable cannotStart) {
            STATE.set(STOPPED);
            return false;
        }
    }

    private static void run() {
        STATE.set(WANTED);
        long workedNanos = 0;
        long lastPassNanos = 0;
        for (boolean needed = true; needed || !STATE.compareAndSet(IDLE, STOPPED); ) {
            try {
                Scheduler.nap(Math.min(Math.max(REST_RATIO * workedNanos, USUAL_NANOS), LONGEST_REST_NANOS));
                STATE.set(IDLE);
                long start = Scheduler.nanoTime();
                FAILED_WAKES.removeIf(Waiter::wake);
                needed = Observer.countWaits(wait -> attendTo((Waiter) wait)) > 0 || !FAILED_WAKES.isEmpty();
                long passNanos = Scheduler.nanoTime() - start;
                workedNanos = Math.min(passNanos, lastPassNanos); // One of them may have met a pause of the collector.
                lastPassNanos = passNanos;
            } catch (Throwable t) {
                needed = true; // Waiters count on this thread, so nothing may end it.
            }
        }
    }

    /** Wakes the waiter if it could take the lock, and returns whether it needs the daemon. */
    private static boolean attendTo(Waiter waiter) {
        Need need = waiter.need;
        if (need == null || !waiter.isQueued()) {
            return false;
        }
        WaitQueue lock = requireNonNull(waiter.queue);
        // Once a stalled waiter leads, all are woken. Reviewing for each would stall them one by one, in quadratic
        // time.
        boolean due = need == Need.WAS_SIGNALLED
                || (lock.isFreeFor(waiter)
                        && (lock.isLedByStalled() || lock.review() == waiter || lock.isLedByStalled()));
        if (due && waiter.wake()) {
            waiter.need = Need.NO_TIMER;
        }
        return true;
    }
}
