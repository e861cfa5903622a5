package dev.latchkey;

import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.queue.WaiterList;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.PeaceLock;
import dev.latchkey.locks.RawLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** A lock that was given to a {@link Mutex}, with what the mutex needs to know: who holds it, and how deeply. */
final class BorrowedLock {
    /** Stands for every peace lock when checks are off and they have no state, so that one comparison finds them. */
    static final BorrowedLock UNCHECKED_PEACE = new BorrowedLock(new PeaceLock());

    // Stand for the forms that have no timeout, which is never negative.
    static final long TRY = -1;
    static final long PLAIN = -2;
    static final long INTERRUPTIBLE = -3;

    private static final int UNKNOWN = -1;
    private static final AtomicLongFieldUpdater<BorrowedLock> ENDED =
            AtomicLongFieldUpdater.newUpdater(BorrowedLock.class, "endedElsewhere");
    private static final AtomicIntegerFieldUpdater<BorrowedLock> ENDING =
            AtomicIntegerFieldUpdater.newUpdater(BorrowedLock.class, "endingElsewhere");

    static {
        Handles.initialize(
                ForeignLocks.class,
                ReentrantParkingLock.class,
                ParkingReadWriteLock.WriteLock.class,
                ReentrantLock.class,
                ReentrantReadWriteLock.WriteLock.class);
    }

    final Lock lock;

    /** False for the library's non-reentrant locks, which know all that there is to know. */
    private final boolean tracked;

    // The hold that was taken through this object. Plain, so that storing them cannot overflow the stack. They are
    // written under the lock; a thread reads its own id only after writing it, and to others it is only a hint.
    private long holder;
    private long holdNumber;
    private int depth;

    /** The number of the last hold that another thread than its holder ended, as a lock without owners allows. */
    private volatile long endedElsewhere;

    /** Threads that are in the middle of doing that. */
    private volatile int endingElsewhere;

    /** The threads in lockWhen or await. It is made under the lock. */
    volatile @Nullable WaiterList watchers;

    volatile @Nullable String name;

    private BorrowedLock(Lock lock) {
        this.lock = lock;
        this.tracked = !(ForeignLocks.isOwn(lock) && lock instanceof RawLock) || lock instanceof ReentrantParkingLock;
    }

    static BorrowedLock of(Lock lock) {
        return !Settings.CHECKS && lock instanceof PeaceLock ? UNCHECKED_PEACE : new BorrowedLock(lock);
    }

    /** Returns what takes this one's place, which differs only for the peace lock that is shared. */
    BorrowedLock named(String given) {
        BorrowedLock own = this == UNCHECKED_PEACE ? new BorrowedLock(new PeaceLock()) : this;
        LockAccess.get().passNameOn(lock, name, given);
        own.name = given;
        return own;
    }

    /**
     * The lock to write to a stream, which may be read with checks on, where a shared peace lock would raise alarms.
     */
    Lock original() {
        return this == UNCHECKED_PEACE ? new PeaceLock() : lock;
    }

    /** {@code form} is a timeout in nanoseconds, or one of the constants. */
    boolean acquire(long form) throws InterruptedException {
        if (!tracked) {
            return take(form);
        }
        long me = ThreadIds.current();
        // The lock's own count of zero means that a forceUnlock, not made through here, ended the recorded hold.
        int reported = holder == me ? reportedHolds() : 0;
        if (!take(form)) {
            return false;
        }
        // Where the lock cannot count, this is re-entry only if no other thread has ended that hold, or is ending it.
        if (reported != 0 && (reported > 0 || endingElsewhere == 0) && endedElsewhere != holdNumber && holder == me) {
            depth++;
        } else {
            holdNumber++;
            holder = me;
            depth = 1;
        }
        return true;
    }

    /** The same, for the forms that no interrupt ends. */
    boolean acquireUninterruptibly(long form) {
        try {
            return acquire(form);
        } catch (InterruptedException e) {
            throw Throwables.rethrow(e);
        }
    }

    private boolean take(long form) throws InterruptedException {
        if (form == PLAIN) {
            ForeignLocks.lock(lock);
        } else if (form == INTERRUPTIBLE) {
            ForeignLocks.lockInterruptibly(lock);
        } else {
            return form == TRY ? lock.tryLock() : ForeignLocks.tryLock(lock, form);
        }
        return true;
    }

    void unlock() {
        if (!tracked) {
            lock.unlock();
        } else if (isRecorded(ThreadIds.current())) {
            long me = holder;
            int before = depth--;
            holder = depth == 0 ? ThreadIds.NONE : me;
            try {
                lock.unlock();
            } catch (StackOverflowError e) {
                holder = me;
                depth = before;
                throw e;
            }
        } else {
            endElsewhere(false); // Throws, unless the lock has no owners.
        }
    }

    boolean passHold(long from, long to) {
        boolean passed = LockAccess.get().passHold(lock, from, to);
        if (passed && tracked) {
            holder = to;
        }
        return passed;
    }

    void forceUnlock() {
        if (!(lock instanceof RawLock)) {
            throw new UnsupportedOperationException("forceUnlock needs a RawLock, and this Mutex has a "
                    + lock.getClass().getName());
        }
        endElsewhere(true);
    }

    private void endElsewhere(boolean force) {
        ENDING.incrementAndGet(this);
        try {
            long number = holdNumber;
            if (force) {
                ((RawLock) lock).forceUnlock();
            } else {
                lock.unlock();
            }
            for (long seen = endedElsewhere; seen < number && !ENDED.compareAndSet(this, seen, number); ) {
                seen = endedElsewhere;
            }
        } finally {
            ENDING.decrementAndGet(this);
        }
    }

    private boolean isRecorded(long thread) {
        return endedElsewhere != holdNumber && holder == thread;
    }

    boolean isLocked() {
        if (lock instanceof RawLock raw) {
            return raw.isLocked();
        }
        return lock instanceof ReentrantLock jdk
                ? jdk.isLocked()
                : (endedElsewhere != holdNumber && holder != ThreadIds.NONE);
    }

    boolean isHeldByCurrentThread() {
        if (lock instanceof RawLock raw) {
            return raw.isHeldByCurrentThread();
        }
        int holds = reportedHolds();
        return holds == UNKNOWN ? isRecorded(ThreadIds.current()) : holds > 0;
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
    public String toString() {
        return tracked ? Names.kind(lock.getClass()) + (isLocked() ? "[locked]" : "[unlocked]") : lock.toString();
    }
}
