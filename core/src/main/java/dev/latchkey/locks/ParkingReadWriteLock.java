package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Holders;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.Waiter;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serial;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A replacement for {@link ReentrantReadWriteLock} whose reads scale, with its constructors and methods and an
 * {@linkplain #upgradeLock() upgrade lock}.
 *
 * <pre>{@code
 * ReadWriteLock lock = new ParkingReadWriteLock(); // where new ReentrantReadWriteLock() stood
 * }</pre>
 *
 * <p>Once readers have overlapped a few times, the lock gives them a cache line each, for as long as they keep doing
 * so. Neither side starves: new readers wait behind a sleeping writer, and a waiter is overtaken only as long as on a
 * {@link ParkingLock}. A fair lock serves in order of arrival, except that
 * readers do not wait for threads that only the upgrade lock keeps out, and a timed try for a read may pass queued
 * readers. As with the JDK's lock, untimed tries overtake all waiters, and every operation is sequentially consistent.
 * A write try can fail for a read that is only beginning; the lock then has a next holder.
 *
 * <p>All three modes are reentrant, up to {@link Integer#MAX_VALUE} holds for each thread, and some four million
 * threads may read at once; past either, {@link IllegalStateException}. The writer may take the other two modes, and so
 * downgrade. A plain reader that would wait for the write or upgrade lock gets {@link IllegalStateException} instead of
 * hanging; its tries, timed ones too, just fail. Only the write lock has conditions, and a thread that awaits one gives
 * up its holds of every mode until it returns.
 *
 * <p>A deserialized lock is unlocked, and as fair as the original. It can be extended as the JDK's lock can, and a
 * subclass is serialized with its own fields.
 */
public class ParkingReadWriteLock implements UpgradeableReadWriteLock, Serializable {
    @Serial
    private static final long serialVersionUID = 1;

    /** The stream has no fields, though the views are not transient, so that tools which go by fields keep them. */
    @Serial
    @SuppressWarnings("UnusedVariable")
    private static final ObjectStreamField[] serialPersistentFields = {};

    private static final AtomicReferenceFieldUpdater<ParkingReadWriteLock, @Nullable UpgradeView> UPGRADE_LOCK =
            AtomicReferenceFieldUpdater.newUpdater(ParkingReadWriteLock.class, UpgradeView.class, "upgradeLock");

    // Plain: set once, before a fence that does what final fields would.
    private ReadView readLock;
    private WriteView writeLock;

    /** Made on first use, since few locks have any. */
    private volatile @Nullable UpgradeView upgradeLock;

    /** Creates a lock that is eventually fair. */
    public ParkingReadWriteLock() {
        this(false);
    }

    /** Creates a lock that, if {@code fair}, serves waiters in order of arrival, at a cost in throughput. */
    @SuppressWarnings("this-escape") // The protocol only keeps it, for reports.
    public ParkingReadWriteLock(boolean fair) {
        ReadWriteProtocol protocol = new ReadWriteProtocol(this, fair);
        readLock = new ReadView(protocol);
        writeLock = isSubclassed() ? new OwnerKeepingWriteView(protocol) : new WriteView(protocol);
        VarHandle.releaseFence();
    }

    /**
     * Gives the lock a name, as {@link ParkingLock#named} does, and returns it.
     *
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public ParkingReadWriteLock named(String name) {
        protocol().makeQueue().observer.rename(name);
        return this;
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
        return upgradeView();
    }

    private UpgradeView upgradeView() {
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
        return protocol().holds(Mode.READ, ThreadIds.current());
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
        return waiting != null && !waiting.isEmpty();
    }

    /** Returns whether {@code thread} is queued, in any mode. */
    public boolean hasQueuedThread(Thread thread) {
        requireNonNull(thread, "thread");
        WaitQueue waiting = protocol().queue();
        return waiting != null && waiting.contains(thread);
    }

    /** Returns how many threads are queued, in any mode. It is meant for monitoring, and takes linear time. */
    public int getQueueLength() {
        WaitQueue waiting = protocol().queue();
        return waiting == null ? 0 : waiting.size();
    }

    /**
     * Returns whether any thread awaits {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold the write lock
     */
    public boolean hasWaiters(Condition condition) {
        return LockCondition.waitersOf(writeLock, condition).hasWaiters();
    }

    /**
     * Returns how many threads await {@code condition}.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold the write lock
     */
    public int getWaitQueueLength(Condition condition) {
        return LockCondition.waitersOf(writeLock, condition).size();
    }

    /**
     * Returns the thread that holds the write lock, or null. From any other thread it is an estimate, meant for
     * monitoring.
     *
     * @since 1.1
     */
    protected @Nullable Thread getOwner() {
        long holder = writeLock.holder();
        return holder == ThreadIds.NONE ? null : isSubclassed() ? writeLock.recordedOwner() : Holders.findNow(holder);
    }

    /**
     * Returns the threads that are queued in any mode, in a new collection.
     *
     * @since 1.1
     */
    protected Collection<Thread> getQueuedThreads() {
        return queuedThreads(waiter -> true);
    }

    /**
     * Returns the threads that are queued for the read lock, in a new collection.
     *
     * @since 1.1
     */
    protected Collection<Thread> getQueuedReaderThreads() {
        return queuedThreads(waiter -> waiter.mode() == Mode.READ);
    }

    /**
     * Returns the threads that are queued for the write lock or the upgrade lock, in a new collection.
     *
     * @since 1.1
     */
    protected Collection<Thread> getQueuedWriterThreads() {
        return queuedThreads(waiter -> waiter.mode() != Mode.READ);
    }

    /**
     * Returns the threads that await {@code condition}, in a new collection.
     *
     * @throws IllegalArgumentException if the condition belongs to another lock
     * @throws IllegalMonitorStateException if the caller does not hold the write lock
     * @since 1.1
     */
    protected Collection<Thread> getWaitingThreads(Condition condition) {
        return LockCondition.waitersOf(writeLock, condition).threads();
    }

    /** Describes the lock without taking it, and ends as the JDK's does: {@code [Write locks = 0, Read locks = 2]}. */
    @Override
    public String toString() {
        return describe();
    }

    /** The same, whatever a subclass overrides. */
    final String describe() {
        ReadWriteProtocol protocol = protocol();
        long owner = protocol.owner();
        String holder = Names.holder(owner, readLock.acquisitionBy(owner));
        return Names.label(Names.kind(getClass()), readLock.givenName())
                + (protocol.isWriteLocked() ? "[write-locked by " + holder + "]" : "")
                + (protocol.isUpgradeLocked() ? "[upgrade-locked by " + holder + "]" : "")
                + "[Write locks = " + protocol.holds(Mode.EXCLUSIVE, owner) + ", Read locks = "
                + protocol.readHoldsOfAll() + "]";
    }

    final ReadWriteProtocol protocol() {
        return readLock.protocol;
    }

    final boolean isSubclassed() {
        return getClass() != ParkingReadWriteLock.class;
    }

    private List<Thread> queuedThreads(Predicate<Waiter> filter) {
        WaitQueue waiting = protocol().queue();
        return waiting == null ? new ArrayList<>() : waiting.threads(filter);
    }

    /** Being private, this does not apply to subclasses. */
    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PARKING_READ_WRITE, protocol().isFair());
    }

    /**
     * Writes a subclass's share of this class.
     *
     * @serialData whether the lock is fair; then its read, write and upgrade locks, each of which holds this object
     *     alone
     */
    @Serial
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeBoolean(protocol().isFair());
        out.writeObject(readLock);
        out.writeObject(writeLock);
        out.writeObject(upgradeView());
    }

    /** The stream may have reached a view first, which is then still being read, and is completed here. */
    @Serial
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        if (!isSubclassed()) {
            throw SerialForm.required();
        }
        in.defaultReadObject();
        ReadWriteProtocol protocol = new ReadWriteProtocol(this, in.readBoolean());
        if (!(in.readObject() instanceof ReadView read
                && in.readObject() instanceof OwnerKeepingWriteView write
                && in.readObject() instanceof UpgradeView upgrade)) {
            throw new InvalidObjectException("The stream holds a read-write lock without its parts");
        }
        read.protocol = protocol;
        write.protocol = protocol;
        upgrade.protocol = protocol;
        readLock = read;
        writeLock = write;
        upgradeLock = upgrade;
        VarHandle.releaseFence(); // As in the constructor.
    }

    /** The read lock of a {@link ParkingReadWriteLock}. It has no conditions. */
    public interface ReadLock extends Lock, Serializable {
        /** Takes the read lock unless another thread holds the write lock, even if writers are waiting. */
        @Override
        @CheckReturnValue
        boolean tryLock();

        /** Waits up to {@code timeout} for the read lock, and returns whether it got it. Zero or less tries once. */
        @CheckReturnValue
        boolean tryLock(Duration timeout) throws InterruptedException;
    }

    /** The write lock of a {@link ParkingReadWriteLock}. */
    public interface WriteLock extends Lock, Serializable {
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
