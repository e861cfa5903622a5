package dev.latchkey.locks;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.HoldCounts;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Holders;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A replacement for {@link ReentrantLock}, with its constructors and methods, on the algorithm of {@link
 * ParkingLock}.
 *
 * <pre>{@code
 * Lock lock = new ReentrantParkingLock(); // where new ReentrantLock() stood
 * }</pre>
 *
 * <p>Like the JDK's lock it is sequentially consistent: when one thread unlocks and then reads a volatile flag, while
 * another sets the flag and then calls {@link #tryLock()}, the first sees the flag or the lock finds a next holder.
 * Unlike the JDK's it starves nobody when unfair: a waiter is overtaken only as long as on a {@link ParkingLock}.
 *
 * <p>A thread may hold it {@link Integer#MAX_VALUE} times; one more throws {@link IllegalStateException}. A
 * deserialized lock is unlocked, and as fair as the original.
 *
 * <p>It can be extended as the JDK's lock can. A subclass is serialized with its own fields.
 */
public non-sealed class ReentrantParkingLock extends AbstractParkingLock implements Serializable {
    @Serial
    private static final long serialVersionUID = 1;

    static {
        Handles.initialize(lookup(), HoldCounts.class);
    }

    /** Plain: only the holder uses it, and it is zero whenever the lock changes hands. */
    transient int reentries;

    /**
     * The holder, kept only in a subclass, since storing a reference costs a collector barrier. Plain: the holder
     * writes it after acquiring and before releasing, with no call in between, and to others it is a hint, as the JDK's
     * is.
     */
    private transient @Nullable Thread owner;

    /** Creates a lock that is eventually fair. */
    public ReentrantParkingLock() {
        this(false);
    }

    /** Creates a lock that, if {@code fair}, serves waiters strictly in order of arrival, at a cost in throughput. */
    public ReentrantParkingLock(boolean fair) {
        super(fair);
    }

    /**
     * Gives the lock a name, as {@link ParkingLock#named} does, and returns it.
     *
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public ReentrantParkingLock named(String name) {
        makeQueue().observer.rename(name);
        return this;
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        Thread recorded = ownerToRecord();
        if (!tryFree() && !tryReenter()) {
            lockOutOfLine();
        }
        if (recorded != null) {
            owner = recorded;
        }
    }

    private @Nullable Thread ownerToRecord() {
        return isSubclassed() ? Thread.currentThread() : null;
    }

    @Override
    final boolean isSubclassed() {
        return getClass() != ReentrantParkingLock.class;
    }

    /**
     * Takes the lock if it is free or the caller holds it. As with {@link ReentrantLock#tryLock()}, this overtakes the
     * waiters of a fair lock, though not one that is overdue; a try with a timeout of zero does not.
     */
    @Override
    @CheckReturnValue
    public boolean tryLock() {
        return super.tryLock();
    }

    @Override
    final boolean tryBarging() {
        return tryTake(Standing.BARGING);
    }

    @Override
    final boolean tryTake(Standing standing) {
        Thread recorded = ownerToRecord();
        boolean acquired = super.tryTake(standing) || tryReenter();
        if (acquired && recorded != null) {
            owner = recorded;
        }
        return acquired;
    }

    @Override
    final boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
        Thread recorded = ownerToRecord();
        boolean acquired = super.acquireContended(deadline, interruptible);
        if (acquired && recorded != null) {
            owner = recorded;
        }
        return acquired;
    }

    private boolean tryReenter() {
        if (holder() != ThreadIds.current()) {
            return false;
        }
        reentries = HoldCounts.increment(reentries + 1, "ReentrantParkingLock") - 1;
        return true;
    }

    @Override
    public void unlock() {
        requireHeldToUnlock();
        if (reentries > 0) {
            reentries--;
        } else {
            release();
        }
    }

    @Override
    final void store(long free) {
        reentries = 0;
        if (owner != null) {
            owner = null;
        }
        word = free;
    }

    @Override
    final boolean passHold(long from, long to) {
        throw Access.cannotDetach(name());
    }

    @Override
    void releaseDuring(Runnable sleep) {
        int saved = reentries;
        super.releaseDuring(sleep);
        reentries = saved;
        owner = ownerToRecord();
    }

    /** Returns how many times the calling thread holds the lock. */
    public int getHoldCount() {
        return isKnownToBeHeld() ? reentries + 1 : 0;
    }

    /** Returns whether any thread is queued for the lock. A thread that is still spinning does not count. */
    public boolean hasQueuedThreads() {
        WaitQueue waiting = queue;
        return waiting != null && !waiting.isEmpty();
    }

    /** Returns whether {@code thread} is queued for the lock. */
    public boolean hasQueuedThread(Thread thread) {
        requireNonNull(thread, "thread");
        WaitQueue waiting = queue;
        return waiting != null && waiting.contains(thread);
    }

    /** Returns how many threads are queued for the lock. It is meant for monitoring, and takes linear time. */
    public int getQueueLength() {
        WaitQueue waiting = queue;
        return waiting == null ? 0 : waiting.size();
    }

    /**
     * Returns whether any thread awaits {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold this lock
     */
    public boolean hasWaiters(Condition condition) {
        return LockCondition.waitersOf(this, condition).hasWaiters();
    }

    /**
     * Returns how many threads await {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold this lock
     */
    public int getWaitQueueLength(Condition condition) {
        return LockCondition.waitersOf(this, condition).size();
    }

    /**
     * Returns the thread that holds the lock, or null. From any other thread it is an estimate, meant for monitoring.
     *
     * @since 1.1
     */
    protected @Nullable Thread getOwner() {
        long holder = holder();
        return holder == ThreadIds.NONE ? null : isSubclassed() ? owner : Holders.findNow(holder);
    }

    /**
     * Returns the threads that are queued for the lock, in a new collection.
     *
     * @since 1.1
     */
    protected Collection<Thread> getQueuedThreads() {
        WaitQueue waiting = queue;
        return waiting == null ? new ArrayList<>() : waiting.threads();
    }

    /**
     * Returns the threads that await {@code condition}, in a new collection.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold this lock
     * @since 1.1
     */
    protected Collection<Thread> getWaitingThreads(Condition condition) {
        return LockCondition.waitersOf(this, condition).threads();
    }

    /**
     * Describes the lock without taking it, and ends as the JDK's does: {@code [Unlocked]} or {@code [Locked by thread
     * main]}.
     */
    @Override
    public String toString() {
        return describe();
    }

    @Override
    final String describe() {
        return name() + describeAsJdk(owner);
    }

    /** Being private, this does not apply to subclasses. */
    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.REENTRANT_PARKING, fair);
    }

    /**
     * Writes a subclass's share of this class.
     *
     * @serialData whether the lock is fair
     */
    @Serial
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeBoolean(fair);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        if (!isSubclassed()) {
            throw SerialForm.required();
        }
        in.defaultReadObject();
        if (in.readBoolean()) {
            makeFair();
        }
    }
}
