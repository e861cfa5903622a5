package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * A replacement for {@link ReentrantReadWriteLock} whose reads scale, with its constructors and public methods and an
 * {@linkplain #upgradeLock() upgrade lock}.
 *
 * <pre>{@code
 * ReadWriteLock lock = new ParkingReadWriteLock(); // where new ReentrantReadWriteLock() stood
 * }</pre>
 *
 * <p>Once readers have overlapped a few times, the lock gives them a cache line each, for as long as writes are rare.
 * Neither side starves: new readers wait behind a sleeping writer, and a waiter that has been first in line for about a
 * millisecond is served next, if it runs within 10 ms. A fair lock serves in order of arrival, except that readers do not wait for threads that
 * only the upgrade lock keeps out. As with the JDK's lock, untimed tries overtake all waiters, and every operation is
 * sequentially consistent. A write try can fail for a read that is only beginning; the lock then has a next holder.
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
public final class ParkingReadWriteLock implements UpgradeableReadWriteLock, Serializable {
    private static final AtomicReferenceFieldUpdater<ParkingReadWriteLock, @Nullable UpgradeView> UPGRADE_LOCK =
            AtomicReferenceFieldUpdater.newUpdater(ParkingReadWriteLock.class, UpgradeView.class, "upgradeLock");

    static {
        ReadWriteProtocol.finder = lock -> ((ParkingReadWriteLock) lock).protocol();
    }

    private final ReadView readLock;
    private final WriteView writeLock;

    /** Made on first use, since few locks have any. */
    private volatile @Nullable UpgradeView upgradeLock;

    /** Creates a lock that is eventually fair. */
    public ParkingReadWriteLock() {
        this(false);
    }

    /** Creates a lock that, if {@code fair}, serves waiters in order of arrival, at a cost in throughput. */
    public ParkingReadWriteLock(boolean fair) {
        ReadWriteProtocol protocol = new ReadWriteProtocol(this, fair);
        readLock = new ReadView(protocol);
        writeLock = new WriteView(protocol);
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
        if (upgradeLock == null) {
            UPGRADE_LOCK.compareAndSet(this, null, new UpgradeView(protocol()));
        }
        return requireNonNull(upgradeLock);
    }

    /** Returns whether the lock serves waiters in order of arrival. */
    public boolean isFair() {
        return protocol().isFair();
    }

    /** Returns the number of read holds of all threads. It is meant for monitoring, and scans a table. */
    public int getReadLockCount() {
        return protocol().readHoldsOfAll();
    }

    /** Returns how many times the calling thread holds the read lock. */
    public int getReadHoldCount() {
        return protocol().readHolds(ThreadIds.current());
    }

    /** Returns whether any thread holds the write lock. */
    public boolean isWriteLocked() {
        return protocol().isWriteLocked();
    }

    /** Returns whether the calling thread holds the write lock. */
    public boolean isWriteLockedByCurrentThread() {
        return writeLock.isHeldByCurrentThread();
    }

    /** Returns how many times the calling thread holds the write lock. */
    public int getWriteHoldCount() {
        return writeLock.getHoldCount();
    }

    /** Returns whether any thread is queued, in any mode. A thread that is still spinning does not count. */
    public boolean hasQueuedThreads() {
        WaitQueue waiting = protocol().queue();
        return waiting != null && waiting.hasQueuedThreads();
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
        return !LockCondition.waitingThreads(writeLock, condition).isEmpty();
    }

    /**
     * Returns how many threads await {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold the write lock
     */
    public int getWaitQueueLength(Condition condition) {
        return LockCondition.waitingThreads(writeLock, condition).size();
    }

    /** Describes the lock's state, without taking it. */
    @Override
    public String toString() {
        ReadWriteProtocol protocol = protocol();
        return ReadWriteText.describe(
                this,
                protocol.owner(),
                protocol.isWriteLocked(),
                protocol.isUpgradeLocked(),
                protocol.readHoldsOfAll());
    }

    ReadWriteProtocol protocol() {
        return readLock.protocol;
    }

    private List<Thread> queuedThreads() {
        WaitQueue waiting = protocol().queue();
        return waiting == null ? List.of() : waiting.queuedThreads();
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PARKING_READ_WRITE, isFair());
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
