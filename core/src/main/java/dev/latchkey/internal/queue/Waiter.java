package dev.latchkey.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Identity;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.ObservedLock;
import dev.latchkey.internal.observe.QueuedWait;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** One thread's wait, for a lock or for an event. Every parking call of the library sleeps in {@link #await}. */
public final class Waiter extends QueuedWait {
    /*
     * The handshake, all of it in volatile accesses:
     *
     *     waiter: arm; look; park            waker: make the look succeed; if armed, disarm and unpark
     *
     * One side sees the other's write. Callers write it as "while (!look()) await()", since await either arms or parks.
     * A waker that finds the waiter disarmed does nothing, so a busy lock pays for one unpark a sleep and not one a
     * release. Disarming needs no atomic: an unpark always follows, so if it overwrites a newer arming, the waiter
     * wakes and arms again.
     *
     * A waker can fail. It may run out of stack or memory, and an unfenced release can overlook a waiter that is just
     * arming. So a parked waiter also looks again now and then, ever less often. Rechecks also let a waiter
     * notice that the one ahead does not run. Nothing else leans on them: the model checks run without.
     *
     *     armed  stalled
     *       0       0      running, or woken and about to run. It will look again by itself.
     *       1       0      taking its last look, or asleep. A waker disarms it and unparks it.
     *       0       1      woken long ago, and has not run. Others pass it over until it arms.
     *       1       1      could not be unparked. Others pass it over, and each waker tries again.
     */

    /** The next recheck comes after this many times the sleep so far: at 1 ms, 10 ms, 100 ms and so on. */
    private static final int RECHECK_GROWTH = 9;

    /** An event's waker is fenced, so the rechecks of its waiters start late. */
    private static final long FIRST_EVENT_RECHECK_NANOS = 1_000_000_000;

    static final long LONGEST_RECHECK_NANOS = 60_000_000_000L;

    private static final int PENDING = 0;
    private static final int SIGNALLED = 1;
    private static final int CANCELLED = 2;
    private static final AtomicIntegerFieldUpdater<Waiter> OUTCOME =
            AtomicIntegerFieldUpdater.newUpdater(Waiter.class, "outcome");

    /** Null once the wait is over, which is all that it takes to be out of a {@link WaiterList}. */
    volatile @Nullable Thread thread = Thread.currentThread();

    volatile @Nullable Waiter next;
    volatile boolean armed;

    /** Whether a signal or the waiter's giving up came first, where the two can race. */
    private volatile int outcome;

    private final long threadId = ThreadIds.current();
    final @Nullable WaitQueue queue;
    private final Mode mode;

    // Plain: only the waiting thread writes these, and reports read the deadline after it is queued.
    private long deadline;
    private boolean interruptible;
    private boolean interrupted;
    long armedAt;

    // What WaitQueue knows of a waiter. Its comment explains the terms.
    volatile boolean queued;
    volatile boolean overdue;
    volatile boolean stalled;
    volatile long awakeSince;
    volatile long firstSince;

    /** Plain: written before the compare-and-set that links the waiter. */
    long joinedAt;

    // Plain, though threads may race on them: a wrong value only puts off a reading of the clock.
    long reviewedAt;

    /** A pass leads to a review if its number has none of these bits. */
    int reviewMask;

    // Plain: the links of a ConditionQueue, which its lock guards.
    @Nullable
    Waiter earlier;

    @Nullable
    Waiter later;

    /** What a lockWhen waits for. Plain: set before the waiter is linked, and only cleared afterwards. */
    public @Nullable Object predicate;

    /** What the wait will throw, once it has put things in order. */
    public volatile @Nullable Throwable failure;

    /** Makes the calling thread's waiter. It has a {@code queue} if it waits, or will wait, for a parking lock. */
    public Waiter(@Nullable WaitQueue queue, Mode mode, long deadline, boolean interruptible) {
        this.queue = queue;
        this.mode = mode;
        this.deadline = deadline;
        this.interruptible = interruptible;
    }

    /**
     * Call this after each failed look. It arms the waiter if that is not armed, and otherwise parks. Returns false at
     * the deadline or, if the wait is interruptible, on an interrupt, whose flag it keeps.
     */
    boolean await(Object blocker, long soonestRecheckNanos, long latestRecheckNanos) {
        long timeoutNanos = Deadline.remainingNanos(deadline);
        if (timeoutNanos <= 0 || (interruptible && Thread.currentThread().isInterrupted())) {
            return false;
        }
        long now = Scheduler.nanoTime();
        if (!armed || stalled) {
            armedAt = now;

            stalled = false;
            armed = true;
            return true;
        }
        if (!interruptible) {
            interrupted |= Thread.interrupted(); // Cleared until the end, since park would not sleep with it set.
        }
        long recheckNanos =
                Math.max(Math.min((now - armedAt) * RECHECK_GROWTH, latestRecheckNanos), soonestRecheckNanos);
        if (queued || !Pools.isWorker()) {
            Scheduler.park(blocker, timeoutNanos, recheckNanos);
        } else {
            Pools.block(() -> {
                if (armed) { // Starting a spare worker may have used up the permit.
                    Scheduler.park(blocker, Deadline.remainingNanos(deadline), recheckNanos);
                }
            });
        }
        return true;
    }

    /** The same, for an event. A pool is told that the thread blocks, since one of its tasks may bring the event. */
    public boolean awaitEvent(Object blocker) {
        return await(blocker, FIRST_EVENT_RECHECK_NANOS, LONGEST_RECHECK_NANOS);
    }

    /** Makes the thread look again; call it after the write that it is to see. Returns false if unparking threw. */
    public boolean wake() {
        Thread sleeper = thread;
        if (armed && sleeper != null) {
            awakeSince = Scheduler.nanoTime();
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

    @Override
    public boolean isArmed() {
        return armed;
    }

    public boolean isOverdue() {
        return overdue;
    }

    /** Picks this waiter, unless it has been picked or has given up. */
    public boolean signal() {
        return OUTCOME.compareAndSet(this, PENDING, SIGNALLED);
    }

    /** Gives up, and returns false if a signal came first. */
    public boolean cancel() {
        return OUTCOME.compareAndSet(this, PENDING, CANCELLED);
    }

    public boolean isSignalled() {
        return outcome == SIGNALLED;
    }

    public boolean isPending() {
        return outcome == PENDING;
    }

    /** Makes the waiter ready for another signal, and returns whether it had one. */
    public boolean consumeSignal() {
        return OUTCOME.getAndSet(this, PENDING) == SIGNALLED;
    }

    void setLimits(long deadline, boolean interruptible) {
        this.deadline = deadline;
        this.interruptible = interruptible;
    }

    /** Ends the wait, and gives the thread its interrupt flag back. */
    void end() {
        thread = null;
        predicate = null;
        if (interrupted) {
            interrupted = false;
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public @Nullable Thread thread() {
        return thread;
    }

    @Override
    public long threadId() {
        return threadId;
    }

    @Override
    public ObservedLock lock() {
        return requireNonNull(queue).lock;
    }

    @Override
    public @Nullable Identity identity() {
        return requireNonNull(queue).identity();
    }

    @Override
    public Mode mode() {
        return mode;
    }

    @Override
    public long joinedAt() {
        return joinedAt;
    }

    @Override
    public long deadline() {
        return isSignalled() ? Deadline.NEVER : deadline;
    }

    @Override
    public boolean isQueued() {
        return queued && thread != null;
    }
}
