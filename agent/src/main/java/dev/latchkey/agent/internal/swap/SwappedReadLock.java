package dev.latchkey.agent.internal.swap;

import java.io.Serial;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock.ReadLock;
import org.jspecify.annotations.Nullable;

/**
 * The read lock of a swapped lock. It is also the superclass of a program's own read locks, which may be made for any
 * lock.
 */
public class SwappedReadLock extends ReadLock {
    @Serial
    private static final long serialVersionUID = 1;

    /** Null if the lock is the JDK's, as one that was deserialized is. */
    private final transient @Nullable Lock ours;

    protected SwappedReadLock(ReentrantReadWriteLock lock) {
        this(SwappedReadWriteLock.plainOf(lock), lock);
    }

    private SwappedReadLock(ReentrantReadWriteLock inherited, ReentrantReadWriteLock lock) {
        super(inherited);
        ours = lock instanceof SwappedReadWriteLock swapped ? swapped.ours.readLock() : null;
    }

    @Override
    public void lock() {
        if (ours == null) {
            super.lock();
        } else {
            ours.lock();
        }
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        if (ours == null) {
            super.lockInterruptibly();
        } else {
            ours.lockInterruptibly();
        }
    }

    @Override
    public boolean tryLock() {
        return ours == null ? super.tryLock() : ours.tryLock();
    }

    @Override
    public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
        return ours == null ? super.tryLock(timeout, unit) : ours.tryLock(timeout, unit);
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
    public String toString() {
        Class<?> shown = this instanceof Own ? ReadLock.class : getClass();
        return ours == null ? super.toString() : JdkText.ofCounts(shown, this, ours);
    }

    /** The view that a swapped lock gives out. */
    public static final class Own extends SwappedReadLock {
        @Serial
        private static final long serialVersionUID = 1;

        private final transient SwappedReadWriteLock lock;

        Own(SwappedReadWriteLock lock) {
            super(lock, lock);
            this.lock = lock;
        }

        @Serial
        private Object writeReplace() {
            return lock.plain().readLock();
        }
    }
}
