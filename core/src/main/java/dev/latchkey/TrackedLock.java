package dev.latchkey;

import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Handles;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.Settings;
import dev.latchkey.internal.ThreadIds;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.PeaceLock;
import dev.latchkey.locks.RawLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** Adds what a {@link Mutex} needs to know, who holds it and how deeply, to a lock that may be reentrant or not say. */
final class TrackedLock implements RawLock {
    private static final VarHandle HOLDER = Handles.field(MethodHandles.lookup(), "holder", long.class);
    private static final VarHandle FOREIGN_RELEASES =
            Handles.field(MethodHandles.lookup(), "foreignReleases", int.class);
    private static final int UNKNOWN = -1;

    /** Stands for every peace lock when checks are off and they have no state, so that one comparison finds them. */
    static final RawLock UNCHECKED_PEACE = new PeaceLock();

    private final Lock lock;

    /**
     * The thread that holds the lock through this object. Opaque stores suffice: it is written under the lock, a
     * thread reads its own id here only between its own two stores, and to other threads it is only a hint.
     */
    private volatile long holder;

    /** Plain: guarded by the lock. */
    private int depth;

    /** Threads that are ending another's hold, and have yet to clear its record. */
    private volatile int foreignReleases;

    private TrackedLock(Lock lock) {
        this.lock = lock;
    }

    /** Wraps {@code lock}, unless it is one of the library's non-reentrant locks. */
    static RawLock adapt(Lock lock) {
        if (!Settings.CHECKS && lock instanceof PeaceLock) {
            return UNCHECKED_PEACE;
        }
        return ForeignLocks.isOwn(lock) && lock instanceof RawLock raw && !(raw instanceof ReentrantParkingLock)
                ? raw
                : new TrackedLock(lock);
    }

    /** Undoes {@link #adapt}. */
    static Lock original(RawLock adapted) {
        if (adapted == UNCHECKED_PEACE) {
            return new PeaceLock(); // A stream may be read with checks on, where sharing one would raise false alarms.
        }
        return adapted instanceof TrackedLock tracked ? tracked.lock : adapted;
    }

    @Override
    public void lock() {
        ForeignLocks.lock(lock);
        entered(true);
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        ForeignLocks.lockInterruptibly(lock);
        entered(true);
    }

    @Override
    public boolean tryLock() {
        return entered(lock.tryLock());
    }

    @Override
    public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
        return entered(ForeignLocks.tryLock(lock, unit.toNanos(time)));
    }

    @Override
    public boolean tryLock(Duration timeout) throws InterruptedException {
        return tryLock(Deadline.nanos(timeout), TimeUnit.NANOSECONDS);
    }

    private boolean entered(boolean acquired) {
        if (acquired) {
            long me = ThreadIds.current();
            // This is either re-entry, or a new hold after one that another thread is ending. Wait to see which.
            while (foreignReleases != 0 && holder == me) {
                Platform.yieldProcessor();
            }
            // A first hold by the lock's own count means that a forceUnlock, not made through here, ended the last.
            depth = holder == me && reportedHolds() != 1 ? depth + 1 : 1;
            HOLDER.setOpaque(this, me);
        }
        return acquired;
    }

    @Override
    public void unlock() {
        if (holder == ThreadIds.current()) {
            if (--depth == 0) {
                HOLDER.setOpaque(this, ThreadIds.NONE);
            }
            lock.unlock();
        } else {
            endHold(lock::unlock); // Throws, unless the lock has no owners.
        }
    }

    @Override
    public void forceUnlock() {
        if (!(lock instanceof RawLock raw)) {
            throw new UnsupportedOperationException("forceUnlock needs a RawLock, and this Mutex has a "
                    + lock.getClass().getName());
        }
        endHold(raw::forceUnlock);
    }

    /** Runs {@code release}, and if it returns clears the record, unless the next holder has written its own. */
    private void endHold(Runnable release) {
        FOREIGN_RELEASES.getAndAdd(this, 1);
        try {
            long formerHolder = holder;
            release.run();
            HOLDER.compareAndSet(this, formerHolder, ThreadIds.NONE);
        } finally {
            FOREIGN_RELEASES.getAndAdd(this, -1);
        }
    }

    @Override
    public boolean isLocked() {
        if (lock instanceof RawLock raw) {
            return raw.isLocked();
        }
        return lock instanceof ReentrantLock jdk ? jdk.isLocked() : holder != ThreadIds.NONE;
    }

    @Override
    public boolean isHeldByCurrentThread() {
        if (lock instanceof RawLock raw) {
            return raw.isHeldByCurrentThread();
        }
        int holds = reportedHolds();
        return holds == UNKNOWN ? holder == ThreadIds.current() : holds > 0;
    }

    /** Whether the holder came through this object more than once. */
    boolean isNestedInMutex() {
        return depth > 1;
    }

    /** Whether the holder is known to have more than one hold, by any route. */
    boolean isNested() {
        return depth > 1 || reportedHolds() > 1;
    }

    private int reportedHolds() {
        if (lock instanceof ReentrantParkingLock reentrant) {
            return reentrant.getHoldCount();
        }
        if (lock instanceof ParkingReadWriteLock.WriteLock write) {
            return write.getHoldCount();
        }
        if (lock instanceof ReentrantLock jdk) {
            return jdk.getHoldCount();
        }
        return lock instanceof ReentrantReadWriteLock.WriteLock jdk ? jdk.getHoldCount() : UNKNOWN;
    }

    @Override
    public Condition newCondition() {
        throw new UnsupportedOperationException("A Mutex waits with lockWhen, not with conditions");
    }

    @Override
    public String toString() {
        return lock.getClass().getSimpleName() + (isLocked() ? "[locked]" : "[unlocked]");
    }
}
