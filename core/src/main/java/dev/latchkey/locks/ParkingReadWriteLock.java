package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.time.Duration;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * A replacement for {@link ReentrantReadWriteLock} whose reads scale, with its constructors and public methods and an
 * {@linkplain #upgradeLock() upgrade lock}.
 *
 * <pre>{@code
 * ReadWriteLock lock = new ParkingReadWriteLock(); // where new ReentrantReadWriteLock() stood
 * }</pre>
 *
 * <p>Readers that meet no writer write no shared cache line, barring a rare collision in a table that all locks share.
 * Neither side starves: new readers wait behind a sleeping writer, and a waiter that has been first in line for about a
 * millisecond is served next. A fair lock serves in order of arrival, except that readers do not wait for threads that
 * only the upgrade lock keeps out. As with the JDK's lock, untimed tries overtake all waiters, and every operation is
 * sequentially consistent.
 *
 * <p>All three modes are reentrant, up to {@link Integer#MAX_VALUE} holds for each thread, and some four million
 * threads may read at once; past either, {@link IllegalStateException}. The writer may take the other two modes, and so
 * downgrade. A plain reader that would wait for the write or upgrade lock gets {@link IllegalStateException} instead of
 * hanging; its tries, timed ones too, just fail. Only the write lock has conditions, and a thread that awaits one gives
 * up its holds of every mode until it returns.
 *
 * <p>A deserialized lock is unlocked, and as fair as the original.
 */
@SuppressWarnings("serial") // Written as a SerialForm.
public final class ParkingReadWriteLock extends ReadWriteQueues implements UpgradeableReadWriteLock, Serializable {
    private final ReadView readLock = new ReadView(this);
    private final WriteView writeLock = new WriteView(this);
    private final UpgradeView upgradeLock = new UpgradeView(this);

    /** Creates a lock that is eventually fair. */
    public ParkingReadWriteLock() {
        this(false);
    }

    /** Creates a lock that, if {@code fair}, serves waiters in order of arrival, at a cost in throughput. */
    public ParkingReadWriteLock(boolean fair) {
        super(fair);
    }

    @Override
    public ReadLock readLock() {
        return readLock;
    }

    @Override
    public WriteLock writeLock() {
        return writeLock;
    }

    @Override
    public Lock upgradeLock() {
        return upgradeLock;
    }

    /** Returns whether the lock serves waiters in order of arrival. */
    public boolean isFair() {
        return fair;
    }

    /** Returns the number of read holds of all threads. It is meant for monitoring, and scans a table. */
    public int getReadLockCount() {
        return readHoldsOfAll();
    }

    /** Returns how many times the calling thread holds the read lock. */
    public int getReadHoldCount() {
        return readHolds();
    }

    /** Returns whether any thread holds the write lock. */
    public boolean isWriteLocked() {
        return isSet(WRITE);
    }

    /** Returns whether the calling thread holds the write lock. */
    public boolean isWriteLockedByCurrentThread() {
        return getWriteHoldCount() > 0;
    }

    /** Returns how many times the calling thread holds the write lock. */
    public int getWriteHoldCount() {
        return isOwner() ? writeHolds : 0;
    }

    /** Returns whether any thread is queued, in any mode. A thread that is still spinning does not count. */
    public boolean hasQueuedThreads() {
        return hasQueue();
    }

    /** Returns whether {@code thread} is queued, in any mode. */
    public boolean hasQueuedThread(Thread thread) {
        return queuedThreads().contains(requireNonNull(thread, "thread"));
    }

    /** Returns how many threads are queued, in any mode. It is meant for monitoring, and takes linear time. */
    public int getQueueLength() {
        return queuedThreads().size();
    }

    /**
     * Returns whether any thread awaits {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold the write lock
     */
    public boolean hasWaiters(Condition condition) {
        return LockCondition.inspect(writeLock, condition).hasWaiters();
    }

    /**
     * Returns how many threads await {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold the write lock
     */
    public int getWaitQueueLength(Condition condition) {
        return LockCondition.inspect(writeLock, condition).countWaiters();
    }

    /** Describes the lock's state, without taking it. */
    @Override
    public String toString() {
        return ReadWriteText.describe(this, owner(), isSet(WRITE), isSet(UPGRADE), readHoldsOfAll());
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PARKING_READ_WRITE, fair);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw SerialForm.required();
    }

    /** The read lock of a {@link ParkingReadWriteLock}. It has no conditions. */
    public sealed interface ReadLock extends Lock, Serializable permits ReadView {
        /** Takes the read lock unless another thread holds the write lock, even if writers are waiting. */
        @Override
        @CheckReturnValue
        boolean tryLock();

        /** Waits up to {@code timeout} for the read lock, and returns whether it got it. Zero or less tries once. */
        @CheckReturnValue
        boolean tryLock(Duration timeout) throws InterruptedException;
    }

    /** The write lock of a {@link ParkingReadWriteLock}. */
    public sealed interface WriteLock extends Lock, Serializable permits WriteView {
        /** Takes the write lock if no other hold is in the way, even if other threads are waiting. */
        @Override
        @CheckReturnValue
        boolean tryLock();

        /** Waits up to {@code timeout} for the write lock, and returns whether it got it. Zero or less tries once. */
        @CheckReturnValue
        boolean tryLock(Duration timeout) throws InterruptedException;

        /** Returns whether the calling thread holds the write lock. */
        boolean isHeldByCurrentThread();

        /** Returns how many times the calling thread holds the write lock. */
        int getHoldCount();
    }
}
