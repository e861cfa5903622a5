package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Interrupts;
import dev.latchkey.internal.LockWait;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.QueuedWaiter;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.Settings;
import dev.latchkey.internal.StackRoom;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import org.jspecify.annotations.Nullable;

/** The condition of every exclusive lock in this package. */
@SuppressWarnings({"serial", "WaitNotInLoop"}) // Written as a SerialForm; the loop is in Waiter.
final class LockCondition implements Condition, Serializable {
    /*
     * A waiter joins the queue while it still holds the lock, so no signal can come too early. Whoever then takes it
     * out of the queue decides how the wait ends: a signaller, or the waiter itself when it gives up. A signaller that
     * loses that race moves on to the next waiter, and a waiter that loses it counts as signalled, however late it is.
     */

    /**
     * Between producers and consumers the signal is often microseconds away, and its sender may need this core.
     * Yielding twice spares both a trip through the scheduler's sleep queue; pausing instead measured slower.
     */
    private static final int YIELDS = Platform.spinRounds(2);

    private final ExclusiveLock lock;
    private volatile @Nullable Sleeper head;

    LockCondition(ExclusiveLock lock) {
        this.lock = lock;
    }

    /** Checks the argument of a lock's monitoring method. */
    static LockCondition inspect(ExclusiveLock lock, Condition condition) {
        if (!(requireNonNull(condition, "condition") instanceof LockCondition own) || own.lock != lock) {
            throw new IllegalArgumentException("The condition does not belong to this " + lock.name());
        }
        lock.requireHeld("inspect a condition");
        return own;
    }

    boolean hasWaiters() {
        return head != null;
    }

    int countWaiters() {
        return QueuedWaiter.threads(this, () -> head).size();
    }

    @Override
    public void awaitUninterruptibly() {
        awaitSignal(Deadline.NEVER, false);
    }

    @Override
    public void await() throws InterruptedException {
        awaitInterruptibly(Deadline.NEVER);
    }

    @Override
    public boolean await(long time, TimeUnit unit) throws InterruptedException {
        return awaitInterruptibly(Deadline.after(requireNonNull(unit, "unit").toNanos(time)));
    }

    @Override
    public long awaitNanos(long timeoutNanos) throws InterruptedException {
        long start = Platform.nanoTime();
        boolean signalled = awaitInterruptibly(Deadline.after(timeoutNanos));
        long remainingNanos = Math.max(timeoutNanos, 0) - (Platform.nanoTime() - start);
        // Callers read zero or less as a timeout, and would drop the signal that this thread consumed.
        return signalled ? Math.max(remainingNanos, 1) : remainingNanos;
    }

    @Override
    @SuppressWarnings("JavaUtilDate") // The interface's choice.
    public boolean awaitUntil(Date deadline) throws InterruptedException {
        long until = requireNonNull(deadline, "deadline").getTime();
        long now = System.currentTimeMillis();
        return awaitInterruptibly(Deadline.after(until <= now ? 0 : TimeUnit.MILLISECONDS.toNanos(until - now)));
    }

    private boolean awaitInterruptibly(long deadline) throws InterruptedException {
        Interrupts.throwIfInterrupted();
        return Interrupts.unlessInterrupted(awaitSignal(deadline, true));
    }

    private boolean awaitSignal(long deadline, boolean interruptible) {
        lock.requireHeld("await a condition");
        Regions.checkWait("Condition");
        if (Settings.LOCK_ORDER) {
            LockOrder.beforeRetaking(lock);
        }
        StackRoom.reserve();
        Sleeper sleeper = new Sleeper(lock.newReentry());
        sleeper.enqueue();
        boolean signalled;
        try {
            sleeper.reentry.leave();
            if (sleeper.reentry instanceof LockWait wait) {
                wait.register(Deadline.NEVER); // A signal turns this into a wait for the lock, without waking it.
            }
            sleeper.await(this, deadline, interruptible);
        } finally {
            signalled = !sleeper.isQueued() || !sleeper.dequeue();
            sleeper.reenter(signalled);
        }
        return signalled;
    }

    @Override
    public void signal() {
        lock.requireHeld("signal a condition");
        inviteFirst();
    }

    @Override
    public void signalAll() {
        lock.requireHeld("signal a condition");
        while (head != null) {
            inviteFirst();
        }
    }

    private void inviteFirst() {
        for (Sleeper first = head; first != null; first = head) {
            StackRoom.reserve();
            if (first.dequeue()) {
                first.reentry.invite();
                return;
            }
        }
    }

    @Override
    public String toString() {
        return "Condition[of " + lock + "]";
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(lock, SerialForm.CONDITION);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw SerialForm.required();
    }

    private final class Sleeper extends QueuedWaiter {
        final ExclusiveLock.Reentry reentry;

        Sleeper(ExclusiveLock.Reentry reentry) {
            this.reentry = reentry;
        }

        void reenter(boolean signalled) {
            try {
                reentry.reenter(signalled);
            } finally {
                if (reentry instanceof LockWait wait) {
                    wait.deregister();
                }
            }
        }

        @Override
        public Object blocker(Object usual) {
            return reentry instanceof LockWait wait ? wait.blocker(usual) : usual;
        }

        @Override
        protected Object host() {
            return LockCondition.this;
        }

        @Override
        protected @Nullable QueuedWaiter head() {
            return head;
        }

        @Override
        protected void setHead(@Nullable QueuedWaiter waiter) {
            head = (Sleeper) waiter;
        }

        @Override
        protected boolean attempt() {
            return !isQueued();
        }

        @Override
        protected boolean spin() {
            for (int i = 0; i < YIELDS && isQueued(); i++) {
                Platform.yieldProcessor();
            }
            return attempt();
        }
    }
}
