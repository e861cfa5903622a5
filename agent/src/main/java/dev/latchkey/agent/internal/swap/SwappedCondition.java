package dev.latchkey.agent.internal.swap;

import java.io.Serial;
import java.io.Serializable;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedSynchronizer.ConditionObject;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;

/** A condition of a swapped lock. It is a class of its own so that it is serialized as the JDK's. */
@SuppressWarnings({"WaitNotInLoop", "JavaUtilDate"}) // Both are the caller's choice.
public final class SwappedCondition implements Condition, Serializable {
    @Serial
    private static final long serialVersionUID = 1;

    private final transient Condition ours;
    private final transient Supplier<Lock> plainLock;

    SwappedCondition(Condition ours, Supplier<Lock> plainLock) {
        this.ours = ours;
        this.plainLock = plainLock;
    }

    /** Any other condition is left for the lock to refuse. */
    static Condition unwrap(Condition condition) {
        return condition instanceof SwappedCondition swapped ? swapped.ours : condition;
    }

    @Override
    public void await() throws InterruptedException {
        ours.await();
    }

    @Override
    public void awaitUninterruptibly() {
        ours.awaitUninterruptibly();
    }

    @Override
    public long awaitNanos(long timeout) throws InterruptedException {
        long start = System.nanoTime();
        long unused = ours.awaitNanos(timeout); // Ours is positive after a late signal, and the JDK's is not.
        return Math.max(timeout, 0) - (System.nanoTime() - start);
    }

    @Override
    public boolean await(long timeout, TimeUnit unit) throws InterruptedException {
        return ours.await(timeout, unit);
    }

    @Override
    public boolean awaitUntil(Date deadline) throws InterruptedException {
        return ours.awaitUntil(deadline);
    }

    @Override
    public void signal() {
        ours.signal();
    }

    @Override
    public void signalAll() {
        ours.signalAll();
    }

    @Override
    public String toString() {
        return JdkText.identity(ConditionObject.class, this);
    }

    @Serial
    private Object writeReplace() {
        return plainLock.get().newCondition();
    }
}
