package dev.latchkey.agent.internal.swap;

import static java.util.Objects.requireNonNull;

import dev.latchkey.locks.ParkingReadWriteLock;
import java.io.Serial;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock.WriteLock;
import org.jspecify.annotations.Nullable;

/**
 * The write lock of a swapped lock. It is also the superclass of a program's own write locks, which may be made for any
 * lock.
 */
public class SwappedWriteLock extends WriteLock {
    @Serial
    private static final long serialVersionUID = 1;

    // Both are null if the lock is the JDK's, as one that was deserialized is.
    private final transient @Nullable SwappedReadWriteLock whole;
    private final transient ParkingReadWriteLock.@Nullable WriteLock ours;

    protected SwappedWriteLock(ReentrantReadWriteLock lock) {
        this(SwappedReadWriteLock.plainOf(lock), lock);
    }

    private SwappedWriteLock(ReentrantReadWriteLock inherited, ReentrantReadWriteLock lock) {
        super(inherited);
        whole = lock instanceof SwappedReadWriteLock swapped ? swapped : null;
        ours = whole == null ? null : whole.ours.writeLock();
    }

    @Override
    public void lock() {
        if (ours == null) {
            super.lock();
            return;
        }
        try {
            ours.lock();
        } catch (IllegalStateException refusal) {
            if (whole().isOnlyReading()) {
                whole().waitInVain(WriteLock::lock);
            }
            throw refusal;
        }
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        if (ours == null) {
            super.lockInterruptibly();
            return;
        }
        try {
            ours.lockInterruptibly();
        } catch (IllegalStateException refusal) {
            if (whole().isOnlyReading()) {
                whole().waitInVain(WriteLock::lockInterruptibly);
            }
            throw refusal;
        }
    }

    @Override
    public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
        if (ours == null) {
            return super.tryLock(timeout, unit);
        }
        // On an unfair lock the JDK's try with no time to wait overtakes even an overdue waiter, as our untimed one
        // does.
        if (ours.tryLock(timeout, unit) || (!whole().isFair() && ours.tryLock())) {
            return true;
        }
        if (whole().isOnlyReading()) {
            whole().waitInVain(inherited -> inherited.tryLock(timeout, unit));
        }
        return false;
    }

    final SwappedReadWriteLock whole() {
        return requireNonNull(whole);
    }

    @Override
    public boolean tryLock() {
        return ours == null ? super.tryLock() : ours.tryLock();
    }

    @Override
    public void unlock() {
        if (ours == null) {
            super.unlock();
        } else {
            ours.unlock();
        }
    }

    @Override
    public boolean isHeldByCurrentThread() {
        return ours == null ? super.isHeldByCurrentThread() : ours.isHeldByCurrentThread();
    }

    @Override
    public int getHoldCount() {
        return ours == null ? super.getHoldCount() : ours.getHoldCount();
    }

    @Override
    public Condition newCondition() {
        return ours == null
                ? super.newCondition()
                : new SwappedCondition(
                        ours.newCondition(), () -> whole().plain().writeLock());
    }

    @Override
    public String toString() {
        Class<?> shown = this instanceof Own ? WriteLock.class : getClass();
        return ours == null ? super.toString() : JdkText.ofExclusive(shown, this, ours);
    }

    /** The view that a swapped lock gives out. */
    public static final class Own extends SwappedWriteLock {
        @Serial
        private static final long serialVersionUID = 1;

        Own(SwappedReadWriteLock lock) {
            super(lock, lock);
        }

        @Serial
        private Object writeReplace() {
            return whole().plain().writeLock();
        }
    }
}
