package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.WaiterList;
import dev.latchkey.locks.ParkingLock;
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
final class BorrowedLock implements Backing {
    /** Stands for every peace lock when checks are off and they have no state. */
    static final BorrowedLock UNCHECKED_PEACE = new BorrowedLock(new PeaceLock());

    private enum Form {
        PLAIN,
        INTERRUPTIBLE,
        TRY,
        TIMED
    }

    private static final int UNKNOWN = -1;
    private static final AtomicLongFieldUpdater<BorrowedLock> ENDED =
            AtomicLongFieldUpdater.newUpdater(BorrowedLock.class, "endedElsewhere");
    private static final AtomicIntegerFieldUpdater<BorrowedLock> ENDING =
            AtomicIntegerFieldUpdater.newUpdater(BorrowedLock.class, "endingElsewhere");

    static {
        Handles.initialize(
                lookup(),
                Form.class,
                ForeignLocks.class,
                ParkingLock.class,
                ReentrantParkingLock.class,
                ParkingReadWriteLock.WriteLock.class,
                ReentrantLock.class,
                ReentrantReadWriteLock.WriteLock.class);
    }

    private final Lock lock;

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
    private volatile @Nullable WaiterList watchers;

    private volatile @Nullable String name;

    private BorrowedLock(Lock lock) {
        this.lock = lock;
        this.tracked = !(ForeignLocks.isOwn(lock) && lock instanceof RawLock) || lock instanceof ReentrantParkingLock;
        if (!ForeignLocks.isOwn(lock)) {
            ThreadIds.prepareForAnyThread(); // It may have no owners.
        }
    }

    static BorrowedLock of(Lock lock) {
        return !Settings.CHECKS && lock instanceof PeaceLock ? UNCHECKED_PEACE : new BorrowedLock(lock);
    }

    @Override
    public void lock(Mutex<?> mutex) {
        acquireUninterruptibly(Form.PLAIN);
    }

    @Override
    public void lockInterruptibly(Mutex<?> mutex) throws InterruptedException {
        acquire(Form.INTERRUPTIBLE, 0);
    }

    @Override
    public boolean tryLock(Mutex<?> mutex) {
        return acquireUninterruptibly(Form.TRY);
    }

    @Override
    public boolean tryLock(Mutex<?> mutex, long timeoutNanos) throws InterruptedException {
        return acquire(Form.TIMED, timeoutNanos);
    }

    private boolean acquire(Form form, long timeoutNanos) throws InterruptedException {
        if (!tracked) {
            return take(form, timeoutNanos);
        }
        long me = ThreadIds.current();
        // The lock's own count of zero means that a forceUnlock, not made through here, ended the recorded hold.
        int reported = holder == me ? reportedHolds() : 0;
        if (!take(form, timeoutNanos)) {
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
    private boolean acquireUninterruptibly(Form form) {
        try {
            return acquire(form, 0);
        } catch (InterruptedException e) {
            throw Throwables.rethrow(e);
        }
    }

    private boolean take(Form form, long timeoutNanos) throws InterruptedException {
        if (form == Form.PLAIN) {
            ForeignLocks.lock(lock);
        } else if (form == Form.INTERRUPTIBLE) {
            ForeignLocks.lockInterruptibly(lock);
        } else {
            return form == Form.TRY ? lock.tryLock() : ForeignLocks.tryLock(lock, timeoutNanos);
        }
        return true;
    }

    @Override
    public void unlock(Mutex<?> mutex) {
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

    @Override
    public boolean passHold(Mutex<?> mutex, long from, long to) {
        boolean passed = LockAccess.get().passHold(lock, from, to);
        if (passed && tracked) {
            holder = to;
        }
        return passed;
    }

    @Override
    public void forceUnlock(Mutex<?> mutex) {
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

    @Override
    public boolean isLocked(Mutex<?> mutex) {
        if (lock instanceof RawLock raw) {
            return raw.isLocked();
        }
        return lock instanceof ReentrantLock jdk
                ? jdk.isLocked()
                : (endedElsewhere != holdNumber && holder != ThreadIds.NONE);
    }

    @Override
    public boolean isHeldByCurrentThread(Mutex<?> mutex) {
        if (lock instanceof RawLock raw) {
            return raw.isHeldByCurrentThread();
        }
        int holds = reportedHolds();
        return holds == UNKNOWN ? isRecorded(ThreadIds.current()) : holds > 0;
    }

    @Override
    public boolean isNestedInMutex() {
        return depth > 1;
    }

    @Override
    public boolean isNested() {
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
    public boolean favourWaiter(Mutex<?> mutex) {
        WaitQueue queue = queue(mutex);
        return queue == null || queue.favourFirst();
    }

    @Override
    public @Nullable WaitQueue queue(Mutex<?> mutex) {
        return LockAccess.get().queueOf(lock);
    }

    @Override
    public boolean canWait() {
        return !(lock instanceof PeaceLock);
    }

    @Override
    public @Nullable WaiterList watchers() {
        return watchers;
    }

    @Override
    public WaiterList makeWatchers(Mutex<?> mutex) {
        if (watchers == null) {
            watchers = new WaiterList();
        }
        return requireNonNull(watchers);
    }

    @Override
    public @Nullable String name() {
        return name;
    }

    @Override
    public void rename(Mutex<?> mutex, String given) {
        if (this == UNCHECKED_PEACE) {
            mutex.replaceBacking(this, new BorrowedLock(new PeaceLock()));
            mutex.backing().rename(mutex, given);
        } else {
            LockAccess.get().passNameOn(lock, name, given);
            name = given;
        }
    }

    @Override
    public String describe(Mutex<?> mutex) {
        return tracked ? Names.kind(lock.getClass()) + (isLocked(mutex) ? "[locked]" : "[unlocked]") : lock.toString();
    }

    @Override
    public Object underlying(Mutex<?> mutex) {
        return this == UNCHECKED_PEACE ? mutex : lock;
    }

    /** The stream may be read with checks on, where a shared peace lock would raise alarms. */
    @Override
    public Lock serialForm() {
        return this == UNCHECKED_PEACE ? new PeaceLock() : lock;
    }
}
