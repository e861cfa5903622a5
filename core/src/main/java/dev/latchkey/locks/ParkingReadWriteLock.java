package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.ThreadIds;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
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
 * Neither side starves: new readers wait behind a waiting writer, and a waiter that has been first in line for about a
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
    private final ReadLock readLock = new ReadLock(this);
    private final WriteLock writeLock = new WriteLock(this);
    private final UpgradeLock upgradeLock = new UpgradeLock(this);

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
    public static final class ReadLock extends AbstractLock implements Serializable {
        private final ParkingReadWriteLock lock;

        private ReadLock(ParkingReadWriteLock lock) {
            this.lock = lock;
        }

        @Override
        public void lock() {
            beforeWaitingForm();
            if (!lock.tryReadFast() && !lock.tryReadPatiently()) {
                acquireContended(Deadline.NEVER, false);
            }
        }

        /** Takes the read lock unless another thread holds the write lock, even if writers are waiting. */
        @Override
        @CheckReturnValue
        public boolean tryLock() {
            return super.tryLock();
        }

        @Override
        boolean tryBarging() {
            return lock.tryRead(true);
        }

        @Override
        boolean isKnownToBeHeld() {
            return lock.readHolds() > 0;
        }

        @Override
        Object whole() {
            return lock;
        }

        @Override
        public void unlock() {
            lock.unlockRead();
        }

        @Override
        boolean tryInTurn() {
            return lock.tryRead(false);
        }

        @Override
        boolean tryWhileSpinning() {
            return lock.tryReadPatiently();
        }

        @Override
        boolean isWorthSpinning() {
            return lock.isWorthSpinning();
        }

        @Override
        boolean acquireContended(long deadline, boolean interruptible) {
            return lock.acquireContended(this, Mode.READ, deadline, interruptible);
        }

        @Override
        String name() {
            return "read lock";
        }

        @Override
        public String toString() {
            return name() + " of " + lock;
        }

        @Serial
        private Object writeReplace() {
            return SerialForm.partOf(lock, SerialForm.READ_LOCK);
        }
    }

    /** The write lock of a {@link ParkingReadWriteLock}. */
    public static final class WriteLock extends ExclusiveLock implements Serializable {
        private final ParkingReadWriteLock lock;

        private WriteLock(ParkingReadWriteLock lock) {
            this.lock = lock;
        }

        @Override
        public void lock() {
            beforeWaitingForm();
            if ((lock.hasQueue() || !lock.tryWriteFast()) && !lock.tryWritePatiently()) {
                acquireContended(Deadline.NEVER, false);
            }
        }

        /** Takes the write lock if no other hold is in the way, even if other threads are waiting. */
        @Override
        @CheckReturnValue
        public boolean tryLock() {
            return super.tryLock();
        }

        @Override
        boolean tryBarging() {
            return lock.tryWrite(true);
        }

        @Override
        Object whole() {
            return lock;
        }

        @Override
        public void unlock() {
            requireHeld("unlock");
            if (--lock.writeHolds == 0) {
                lock.release(WRITE);
            }
        }

        /** Returns whether the calling thread holds the write lock. */
        @Override
        public boolean isHeldByCurrentThread() {
            return lock.isWriteLockedByCurrentThread();
        }

        /** Returns how many times the calling thread holds the write lock. */
        public int getHoldCount() {
            return lock.getWriteHoldCount();
        }

        @Override
        boolean tryInTurn() {
            return lock.tryWrite(false);
        }

        @Override
        boolean tryWhileSpinning() {
            return lock.tryWritePatiently();
        }

        @Override
        boolean isWorthSpinning() {
            return lock.isWorthSpinning();
        }

        @Override
        boolean acquireContended(long deadline, boolean interruptible) {
            return lock.acquireContended(this, Mode.WRITE, deadline, interruptible);
        }

        @Override
        boolean timedWaitIsFutile() {
            return lock.isPlainReader();
        }

        @Override
        Reentry newReentry() {
            return lock.newReentry();
        }

        @Override
        long holder() {
            return lock.isWriteLocked() ? lock.owner() : ThreadIds.NONE;
        }

        @Override
        String name() {
            return "write lock";
        }

        @Serial
        private Object writeReplace() {
            return SerialForm.partOf(lock, SerialForm.WRITE_LOCK);
        }
    }

    private static final class UpgradeLock extends AbstractLock implements Serializable {
        private final ParkingReadWriteLock lock;

        UpgradeLock(ParkingReadWriteLock lock) {
            this.lock = lock;
        }

        @Override
        boolean tryBarging() {
            return lock.tryUpgrade(true);
        }

        @Override
        boolean isKnownToBeHeld() {
            return lock.isOwner() && lock.upgradeHolds > 0;
        }

        @Override
        Object whole() {
            return lock;
        }

        @Override
        public void unlock() {
            if (!isKnownToBeHeld()) {
                throw ReadWriteText.notHeld(this);
            }
            if (--lock.upgradeHolds == 0) {
                lock.release(UPGRADE);
            }
        }

        @Override
        boolean tryInTurn() {
            return lock.tryUpgrade(false);
        }

        @Override
        boolean isWorthSpinning() {
            return lock.isWorthSpinning();
        }

        @Override
        boolean acquireContended(long deadline, boolean interruptible) {
            return lock.acquireContended(this, Mode.UPGRADE, deadline, interruptible);
        }

        @Override
        boolean timedWaitIsFutile() {
            return lock.isPlainReader();
        }

        @Override
        String name() {
            return "upgrade lock";
        }

        @Override
        public String toString() {
            return name() + " of " + lock;
        }

        @Serial
        private Object writeReplace() {
            return SerialForm.partOf(lock, SerialForm.UPGRADE_LOCK);
        }
    }
}
