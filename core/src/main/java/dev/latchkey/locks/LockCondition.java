package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.event.ConditionQueue;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Regions;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamField;
import java.io.Serial;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.util.Date;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;

/** The condition of every exclusive lock in this package. */
@SuppressWarnings("WaitNotInLoop") // The loop is in ConditionQueue.
final class LockCondition implements Condition, Serializable {
    /*
     * The condition of a subclassed lock is written as itself, since the subclass's fields may refer back to it, which
     * they cannot to a proxy. So this class's name and its one field are a stored format.
     */

    @Serial
    private static final long serialVersionUID = 1;

    @Serial
    @SuppressWarnings("UnusedVariable")
    private static final ObjectStreamField[] serialPersistentFields = {
        new ObjectStreamField("lock", ExclusiveLock.class)
    };

    @SuppressWarnings("serial") // The condition of a lock that is not serializable fails, as it should.
    private final ExclusiveLock lock;

    /** Plain: set once, before a fence that does what a final field would. */
    @SuppressWarnings("serial")
    private ConditionQueue waiters = new ConditionQueue();

    LockCondition(ExclusiveLock lock) {
        this.lock = lock;
        VarHandle.releaseFence();
    }

    /** Answers a lock's monitoring method. */
    static ConditionQueue waitersOf(ExclusiveLock lock, Condition condition) {
        if (!(requireNonNull(condition, "condition") instanceof LockCondition own) || own.lock != lock) {
            throw new IllegalArgumentException("The condition does not belong to this " + lock.name());
        }
        lock.requireHeld("inspect a condition");
        return own.waiters;
    }

    @Override
    public void awaitUninterruptibly() {
        try {
            awaitSignal(Deadline.NEVER, OptionalLong.empty(), false);
        } catch (InterruptedException impossible) {
            throw Throwables.rethrow(impossible);
        }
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
        long start = Scheduler.nanoTime();
        boolean signalled = awaitInterruptibly(Deadline.after(timeoutNanos));
        long remainingNanos = Math.max(timeoutNanos, 0) - (Scheduler.nanoTime() - start);
        // Callers read zero or less as a timeout, and would drop the signal that this thread consumed.
        return signalled ? Math.max(remainingNanos, 1) : remainingNanos;
    }

    @Override
    @SuppressWarnings("JavaUtilDate") // The interface's choice.
    public boolean awaitUntil(Date deadline) throws InterruptedException {
        long until = requireNonNull(deadline, "deadline").getTime();
        Interrupts.throwIfInterrupted();
        return awaitSignal(Deadline.NEVER, OptionalLong.of(until), true);
    }

    private boolean awaitInterruptibly(long deadline) throws InterruptedException {
        Interrupts.throwIfInterrupted();
        return awaitSignal(deadline, OptionalLong.empty(), true);
    }

    private boolean awaitSignal(long deadline, OptionalLong dateMillis, boolean interruptible)
            throws InterruptedException {
        lock.requireHeld("await a condition");
        Regions.checkWait("Condition");
        if (AbstractLock.ORDER != null) {
            AbstractLock.ORDER.beforeRetaking(lock);
        }
        return waiters.await(this, lock.makeQueue(), lock::releaseDuring, deadline, dateMillis, interruptible);
    }

    @Override
    public void signal() {
        lock.requireHeld("signal a condition");
        waiters.signal(false);
    }

    @Override
    public void signalAll() {
        lock.requireHeld("signal a condition");
        waiters.signal(true);
    }

    @Override
    public String toString() {
        return "Condition[of " + lock.describe() + "]";
    }

    @Serial
    private Object writeReplace() {
        return lock.isSubclassed() ? this : SerialForm.partOf(lock, SerialForm.CONDITION);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        waiters = new ConditionQueue();
        in.defaultReadObject();
        if (lock == null || !lock.isSubclassed()) {
            throw SerialForm.required();
        }
        VarHandle.releaseFence();
    }
}
