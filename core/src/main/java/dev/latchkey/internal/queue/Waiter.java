package dev.latchkey.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Observer;
import dev.latchkey.internal.observe.QueuedWait;
import dev.latchkey.internal.queue.Fairness.Activity;
import org.jspecify.annotations.Nullable;

/** One thread's wait. By itself it waits for a lock; the waits for events extend it. */
public class Waiter extends QueuedWait {
    /*
     * The handshake, all of it in volatile accesses:
     *
     *     waiter: arm; look; park            waker: make the look succeed; if armed, disarm and unpark
     *
     * One side sees the other's write. A waker that finds the waiter disarmed does nothing, so a busy lock pays for one
     * unpark a sleep and not one a release. Disarming needs no atomic: an unpark always follows, so if it overwrites a
     * newer arming, the waiter wakes and arms again.
     *
     *     armed  stalled
     *       0       0      running, or woken and about to run. It will look again by itself.
     *       1       0      taking its last look, or asleep. A waker disarms it and unparks it.
     *       0       1      woken long ago, and has not run. Others pass it over until it does.
     *       1       1      could not be unparked. Others pass it over, and each waker tries again.
     *
     * An interrupt is taken from the thread by Thread.interrupted(), and kept here until the wait is over. So how a
     * wait ends never depends on a method that a subclass of Thread can override.
     */

    /** Null once the wait is over, which is all that it takes to be out of a {@link WaiterList}. */
    volatile @Nullable Thread thread = Thread.currentThread();

    volatile @Nullable Waiter next;
    private volatile boolean armed;

    // Plain: only the waiting thread writes these, and reports read the deadline after it is queued.
    private long deadline;
    private boolean interruptible;
    private boolean interrupted;

    // Its place in a lock's line.
    public final @Nullable WaitQueue queue;
    final Fairness fairness = new Fairness();
    volatile boolean queued;
    volatile boolean overdue;
    volatile boolean stalled;

    /** A try was refused a free lock for this waiter's sake, so it has to take the lock even as it gives up. */
    volatile boolean owed;

    volatile Watchdog.@Nullable Need need;

    /** Makes the calling thread's waiter. It has a {@code queue} if it waits, or will wait, for a parking lock. */
    public Waiter(@Nullable WaitQueue queue, Mode mode, long deadline, boolean interruptible) {
        super(mode);
        this.queue = queue;
        this.deadline = deadline;
        this.interruptible = interruptible;
    }

    /** Asks to be woken; look once more before parking. Returns false instead if the deadline has passed. */
    protected final boolean arm() {
        if (Deadline.hasPassed(deadline)) {
            return false;
        }
        armed = true;
        return true;
    }

    /** Sleeps for at most {@code recheckNanos}. Returns false instead if the deadline has passed. */
    protected final boolean park(Object blocker, long recheckNanos) {
        long timeoutNanos = Deadline.remainingNanos(deadline);
        if (timeoutNanos > 0 && armed) { // Whatever ran since the last look may have used up the permit.
            Scheduler.park(blocker, timeoutNanos, recheckNanos);
        }
        return timeoutNanos > 0;
    }

    /** Makes the thread look again; call it after the write that it is to see. Returns false if unparking threw. */
    public final boolean wake() {
        Thread sleeper = thread;
        if (armed && sleeper != null) {
            fairness.woken(Scheduler.nanoTime());
            stalled = false;
            armed = false;
            try {
                Scheduler.unpark(sleeper);
            } catch (Throwable noStackOrNoMemory) {
                armed = true; // The next waker tries again.
                return false;
            }
        }
        return true;
    }

    /** Gives a stalled waiter its place back. */
    final void runs() {
        if (stalled) {
            fairness.woken(Scheduler.nanoTime());
            stalled = false;
        }
    }

    final boolean isVirtual() {
        Thread sleeper = thread;
        return sleeper != null && ThreadIds.isVirtual(sleeper);
    }

    final Activity activity() {
        return thread == Thread.currentThread() ? Activity.RUNNING : armed ? Activity.ASLEEP : Activity.WOKEN;
    }

    final boolean isInterruptible() {
        return interruptible;
    }

    /** Whether an interrupt ends this wait. It clears the flag in any case, since park would not sleep with it set. */
    public final boolean isInterrupted() {
        interrupted |= Thread.interrupted();
        return interrupted && interruptible;
    }

    /** From now on only success ends the wait, which begins again as if it had just been woken. */
    protected final void waitForEver() {
        deadline = Deadline.NEVER;
        interruptible = false;
        fairness.woken(Scheduler.nanoTime());
        armed = false;
    }

    /**
     * The last step of a wait. Returns {@code succeeded}, and passes on an interrupt as an exception or as the flag.
     */
    public final boolean conclude(boolean succeeded) throws InterruptedException {
        if (interrupted && interruptible && !succeeded) {
            throw Interrupts.exception();
        }
        restoreInterrupt();
        return succeeded;
    }

    public final void restoreInterrupt() {
        if (interrupted) {
            interrupted = false;
            Interrupts.restore();
        }
    }

    @Override
    public final boolean isArmed() {
        return armed;
    }

    @Override
    public final @Nullable Thread thread() {
        return thread;
    }

    @Override
    public final Observer observer() {
        return requireNonNull(queue).observer;
    }

    @Override
    public long deadline() {
        return deadline;
    }

    @Override
    public final boolean isQueued() {
        return queued && thread != null;
    }
}
