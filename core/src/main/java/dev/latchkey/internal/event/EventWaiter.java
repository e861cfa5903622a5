package dev.latchkey.internal.event;

import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.Waiter;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A wait for an event. Where a waker picks one waiter of several, that races with the waiter's giving up. */
public class EventWaiter extends Waiter {
    private static final int PENDING = 0;
    private static final int SIGNALLED = 1;
    private static final int CANCELLED = 2;
    private static final AtomicIntegerFieldUpdater<EventWaiter> OUTCOME =
            AtomicIntegerFieldUpdater.newUpdater(EventWaiter.class, "outcome");

    private volatile int outcome;

    protected EventWaiter(@Nullable WaitQueue queue, long deadline, boolean interruptible) {
        super(queue, Mode.EXCLUSIVE, deadline, interruptible);
    }

    /** Call this after each failed look. It arms the waiter, or else parks, and returns false at the deadline. */
    public final boolean await(Object blocker, long recheckNanos) {
        if (!isArmed()) {
            return arm();
        }
        if (!Pools.isWorker()) {
            return sleep(blocker, recheckNanos);
        }
        boolean[] inTime = {false};
        Pools.block(() -> inTime[0] = sleep(blocker, recheckNanos)); // One of the pool's tasks may bring the event.
        return inTime[0];
    }

    boolean sleep(Object blocker, long recheckNanos) {
        return park(blocker, recheckNanos);
    }

    /** Picks this waiter, unless it has been picked or has given up. */
    public final boolean signal() {
        return OUTCOME.compareAndSet(this, PENDING, SIGNALLED);
    }

    /** Gives up, and returns false if a signal came first. */
    public final boolean cancel() {
        return OUTCOME.compareAndSet(this, PENDING, CANCELLED);
    }

    public final boolean isSignalled() {
        return outcome == SIGNALLED;
    }

    public final boolean isPending() {
        return outcome == PENDING;
    }

    /** Makes the waiter ready for another signal, and returns whether it had one. */
    public final boolean consumeSignal() {
        return OUTCOME.getAndSet(this, PENDING) == SIGNALLED;
    }
}
