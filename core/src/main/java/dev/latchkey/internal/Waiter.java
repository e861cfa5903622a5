package dev.latchkey.internal;

/** One thread's wait for something: the park loop that every blocking call in the library shares. */
public abstract class Waiter {
    /*
     * The handshake, all of it in volatile accesses:
     *
     *     waiter: armed = true; attempt(); park        waker: make attempt() succeed; if armed, disarm and unpark
     *
     * One side sees the other's write. A waker that finds the waiter disarmed does nothing, so a busy lock pays for
     * one unpark per sleep and not one per release. Disarming needs no atomic: it is always followed by an unpark, so
     * if it overwrites a newer arming, the waiter wakes and arms again.
     *
     * A waker whose write is only a release store can miss a waiter that is arming at that moment, while the waiter
     * misses the write. Such a waiter says so in mayBeMissed(), and then never parks without a timer. That suffices
     * because the store does become visible, and each expiry repeats attempt(). Nothing else may lean on the timer:
     * the model checks run without it.
     */

    /** A store leaves its buffer within nanoseconds, so the first recheck is as early as a timer can usefully be. */
    private static final long FIRST_RECHECK_NANOS = 50_000;

    /** Later rechecks exist only because the memory model sets no bound. One a second costs nothing. */
    private static final long LAST_RECHECK_NANOS = 1_000_000_000;

    private static final int RECHECK_GROWTH = 8;

    private final Thread thread = Thread.currentThread();
    private volatile boolean armed;

    protected Waiter() {}

    /** Takes, or checks for, what this waiter wants. It neither parks nor runs user code. */
    protected abstract boolean attempt();

    /** Attempts for a short while without sleeping. Runs first, and after each wake-up. */
    protected boolean spin() {
        return attempt();
    }

    /** Whether a waker may overlook this waiter, for lack of a fence. */
    protected boolean mayBeMissed() {
        return false;
    }

    /** What a thread dump should show the thread parked on. */
    public Object blocker(Object usual) {
        return usual;
    }

    public final Thread thread() {
        return thread;
    }

    /** Asks to be woken. {@link #await} does this itself, so call it only before sleeping somewhere else. */
    public final void arm() {
        armed = true;
    }

    /** Whether the thread is asleep, or about to be, and has not been woken since. */
    public final boolean isArmed() {
        return armed;
    }

    /** Makes the thread attempt again. Call it after the write that may let the attempt succeed. */
    public final void wake() {
        if (armed) {
            armed = false;
            try {
                Platform.unpark(thread);
            } catch (VirtualMachineError e) {
                armed = true; // Leave the job to the next waker.
                throw e;
            }
        }
    }

    /**
     * Waits until {@link #attempt} succeeds. Returns false at the deadline or, if {@code interruptible}, on an
     * interrupt. The interrupt flag is kept either way.
     */
    public final boolean await(Object blocker, long deadline, boolean interruptible) {
        boolean interrupted = false;
        long recheckNanos = FIRST_RECHECK_NANOS;
        try {
            while (true) {
                if (!armed) {
                    if (spin()) {
                        return true;
                    }
                    armed = true;
                    recheckNanos = FIRST_RECHECK_NANOS;
                }
                if (attempt()) {
                    return true;
                }
                interrupted |= Thread.interrupted(); // Cleared, since park would not sleep with it set.
                long timeoutNanos = Deadline.remainingNanos(deadline);
                if (timeoutNanos <= 0 || (interrupted && interruptible)) {
                    return false;
                }
                if (armed) {
                    Platform.park(blocker(blocker), timeoutNanos, mayBeMissed() ? recheckNanos : Deadline.FOREVER);
                    recheckNanos = Math.min(recheckNanos * RECHECK_GROWTH, LAST_RECHECK_NANOS);
                }
            }
        } finally {
            if (interrupted) {
                thread.interrupt();
            }
        }
    }
}
