package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.HoldCounts;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaitQueue;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/**
 * A replacement for {@link ReentrantLock}, with its constructors and public methods, on the algorithm of {@link
 * ParkingLock}.
 *
 * <pre>{@code
 * Lock lock = new ReentrantParkingLock(); // where new ReentrantLock() stood
 * }</pre>
 *
 * <p>Like the JDK's lock it is sequentially consistent: when one thread unlocks and then reads a volatile flag, while
 * another sets the flag and then calls {@link #tryLock()}, the first sees the flag or the lock finds a next holder.
 * Unlike the JDK's it starves nobody when unfair: a waiter that has been first in line for about a millisecond is
 * served next, if it runs within 10 ms.
 *
 * <p>A thread may hold it {@link Integer#MAX_VALUE} times; one more throws {@link IllegalStateException}. A
 * deserialized lock is unlocked, and as fair as the original.
 */
@SuppressWarnings("serial") // Written as a SerialForm.
public final class ReentrantParkingLock extends AbstractParkingLock implements Serializable {
    static {
        Handles.initialize(HoldCounts.class);
    }

    /** Plain: only the holder uses it, and it is zero whenever the lock changes hands. */
    int reentries;

    /** Creates a lock that is eventually fair. */
    public ReentrantParkingLock() {
        this(false);
    }

    /** Creates a lock that, if {@code fair}, serves waiters strictly in order of arrival, at a cost in throughput. */
    public ReentrantParkingLock(boolean fair) {
        super(fair);
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!compareAndSetWord(FREE, ThreadIds.current()) && !tryReenter()) {
            lockOutOfLine();
        }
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
    boolean tryBarging() {
        WaitQueue waiting = queue;
        return ((waiting == null || !waiting.isReserved(waiting)) && tryIgnoringQueue()) || tryReenter();
    }

    @Override
    boolean tryInTurn() {
        return super.tryInTurn() || tryReenter();
    }

    private boolean tryReenter() {
        if (!isHeldByCurrentThread()) {
            return false;
        }
        reentries = HoldCounts.increment(reentries + 1, "this ReentrantParkingLock") - 1;
        return true;
    }

    @Override
    public void unlock() {
        long held = word;
        if ((held & ThreadIds.MASK) != ThreadIds.current()) {
            throw notHeld("unlock");
        }
        if (reentries > 0) {
            reentries--;
        } else {
            release(held);
        }
    }

    @Override
    void release(long held) {
        reentries = 0;
        int count = ++releases;
        word = held & LockWord.FIFO;
        try {
            wakeWaiter(count);
        } catch (StackOverflowError e) {
            // The lock is released, and the first waiter's recheck will find that.
        }
    }

    @Override
    void releaseDuring(Runnable sleep) {
        int saved = reentries;
        super.releaseDuring(sleep);
        reentries = saved;
    }

    /** Returns how many times the calling thread holds the lock. */
    public int getHoldCount() {
        return isHeldByCurrentThread() ? reentries + 1 : 0;
    }

    /** Returns whether any thread is queued for the lock. A thread that is still spinning does not count. */
    public boolean hasQueuedThreads() {
        WaitQueue waiting = queue;
        return waiting != null && waiting.hasQueuedThreads();
    }

    /** Returns whether {@code thread} is queued for the lock. */
    public boolean hasQueuedThread(Thread thread) {
        return queuedThreads().contains(requireNonNull(thread, "thread"));
    }

    /** Returns how many threads are queued for the lock. It is meant for monitoring, and takes linear time. */
    public int getQueueLength() {
        return queuedThreads().size();
    }

    /**
     * Returns whether any thread awaits {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold this lock
     */
    public boolean hasWaiters(Condition condition) {
        return !LockCondition.waitingThreads(this, condition).isEmpty();
    }

    /**
     * Returns how many threads await {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold this lock
     */
    public int getWaitQueueLength(Condition condition) {
        return LockCondition.waitingThreads(this, condition).size();
    }

    private List<Thread> queuedThreads() {
        WaitQueue waiting = queue;
        return waiting == null ? List.of() : waiting.queuedThreads();
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.REENTRANT_PARKING, isFair());
    }

    @Serial
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw SerialForm.required();
    }
}
