package dev.latchkey.locks;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.HoldCounts;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.relax.Relax;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.Lock;

/**
 * A spinning read-write lock whose state is one word, with an {@linkplain #upgradeLock() upgrade lock}.
 *
 * <pre>{@code
 * RwLock<String> name = RwLock.of("first", new SpinReadWriteLock());
 * int length = name.withRead(String::length);
 * }</pre>
 *
 * <p>New readers wait behind a waiting writer, so readers cannot starve a writer, though writers can starve readers.
 * Writers keep no order among themselves: as on a {@link SpinLock}, one that relocks at once can starve another. No
 * mode is reentrant, though the writer may take the other two. Only the write lock has conditions.
 *
 * <p>It counts readers but does not know them. So any thread may release a read; a second read behind a waiting writer
 * never ends; and neither does a reader's wait for the write lock. Readers all write the one word, so reads do not
 * scale as those of {@link ParkingReadWriteLock} do. At most {@link Integer#MAX_VALUE} reads may be held at once.
 *
 * <p>A release happens-before the next acquisition, and no more is promised: see {@link RawLock#tryLock()}.
 */
public final class SpinReadWriteLock implements UpgradeableReadWriteLock {
    /*
     *     bit  63     WRITE
     *     bit  62     UPGRADE
     *     bit  61     UPGRADING  the holder of the upgrade lock waits to write
     *     bits 31-60  WAITERS    other threads that wait to write
     *     bits 0-30   READS
     *
     * Waiting writers are counted, not flagged, so one that gives up takes away exactly its own mark. While UPGRADE is
     * set they could not enter anyway, and do not hold up readers.
     */

    private static final long WRITE = 1L << 63;
    private static final long UPGRADE = 1L << 62;
    private static final long UPGRADING = 1L << 61;
    private static final long ONE_WAITER = 1L << 31;
    private static final long WAITERS = UPGRADING - ONE_WAITER;
    private static final long READS = ONE_WAITER - 1;

    private static final AtomicLongFieldUpdater<SpinReadWriteLock> STATE =
            AtomicLongFieldUpdater.newUpdater(SpinReadWriteLock.class, "state");

    static {
        Handles.initialize(lookup(), HoldCounts.class);
    }

    private final Relax relax;
    private final Lock readLock = new SpinReadView();
    private final Lock writeLock = new SpinWriteView();
    private final Lock upgradeLock = new SpinUpgradeView();

    private volatile long state;

    /**
     * The holder of WRITE or UPGRADE. Plain, so that storing it cannot overflow the stack. It is written after
     * acquiring and before releasing, so the state word orders one owner after the last, and a thread reads its own id
     * here exactly while it is the owner.
     */
    private long owner;

    /** Creates a lock that waits with {@link Relax#ADAPTIVE}. */
    public SpinReadWriteLock() {
        this(Relax.ADAPTIVE);
    }

    /** Creates a lock that waits with {@code relax}. */
    public SpinReadWriteLock(Relax relax) {
        this.relax = Polling.require(relax);
    }

    @Override
    public Lock readLock() {
        return readLock;
    }

    @Override
    public Lock writeLock() {
        return writeLock;
    }

    @Override
    public Lock upgradeLock() {
        return upgradeLock;
    }

    /**
     * Returns the number of read holds. It is meant for monitoring.
     *
     * @since 1.1
     */
    public int getReadLockCount() {
        return (int) (state & READS);
    }

    /**
     * Returns whether any thread holds the write lock.
     *
     * @since 1.1
     */
    public boolean isWriteLocked() {
        return (state & WRITE) != 0;
    }

    /** Describes the lock's state, without taking it. */
    @Override
    public String toString() {
        long seen = state;
        return ReadWriteText.describe(this, owner, (seen & WRITE) != 0, (seen & UPGRADE) != 0, seen & READS);
    }

    private boolean isOwner() {
        return owner == ThreadIds.current();
    }

    private boolean holds(long flag) {
        return isOwner() && (state & flag) != 0;
    }

    /** Sets WRITE or UPGRADE, unless any of the {@code barring} bits is set. */
    private boolean tryOwn(long flag, long barring) {
        long me = ThreadIds.current();
        for (long seen = state; (seen & barring) == 0; seen = state) {
            if (STATE.compareAndSet(this, seen, seen | flag)) {
                owner = me;
                return true;
            }
        }
        return false;
    }

    private void disown(long flags) {
        long me = owner;
        if ((state & (WRITE | UPGRADE)) == flags) {
            owner = ThreadIds.NONE;
        }
        try {
            for (long seen = state; !STATE.compareAndSet(this, seen, seen - flags); ) {
                seen = state;
            }
        } catch (StackOverflowError e) {
            owner = me;
            throw e;
        }
    }

    private void refuseRelock(long flag, Lock view) {
        if (holds(flag)) {
            throw new IllegalStateException(ThreadIds.currentName() + " already holds the " + view
                    + ", which is not reentrant; use ParkingReadWriteLock to nest");
        }
    }

    private final class SpinReadView extends AbstractLock {
        @Override
        boolean tryInTurn() {
            for (long seen = state; admits(seen); seen = state) {
                HoldCounts.increment((int) (seen & READS), "read lock");
                if (STATE.compareAndSet(SpinReadWriteLock.this, seen, seen + 1)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        boolean looksFree() {
            return admits(state);
        }

        private boolean admits(long seen) {
            boolean barred = (seen & (WRITE | UPGRADING)) != 0 || ((seen & WAITERS) != 0 && (seen & UPGRADE) == 0);
            return !barred || isOwner();
        }

        @Override
        public void unlock() {
            for (long seen = state; (seen & READS) != 0; seen = state) {
                if (STATE.compareAndSet(SpinReadWriteLock.this, seen, seen - 1)) {
                    return;
                }
            }
            throw ReadWriteText.notHeld(this);
        }

        @Override
        boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
            Regions.checkWait(name());
            return Polling.acquire(this, relax, deadline, interruptible);
        }

        @Override
        boolean isKnownToBeHeld() {
            return false;
        }

        @Override
        Mode mode() {
            return Mode.READ;
        }

        @Override
        Object whole() {
            return SpinReadWriteLock.this;
        }

        @Override
        public String toString() {
            return "read lock of " + SpinReadWriteLock.this;
        }

        @Override
        String kind() {
            return "read lock";
        }
    }

    private final class SpinUpgradeView extends AbstractLock {
        @Override
        boolean tryInTurn() {
            return tryOwn(UPGRADE, barring());
        }

        @Override
        boolean looksFree() {
            return (state & barring()) == 0;
        }

        private long barring() {
            return isOwner() ? UPGRADE : WRITE | UPGRADE | WAITERS;
        }

        @Override
        public void unlock() {
            if (!holds(UPGRADE)) {
                throw ReadWriteText.notHeld(this);
            }
            disown(UPGRADE);
        }

        @Override
        boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
            refuseRelock(UPGRADE, this);
            Regions.checkWait(name());
            return Polling.acquire(this, relax, deadline, interruptible);
        }

        @Override
        boolean isKnownToBeHeld() {
            return holds(UPGRADE);
        }

        @Override
        Mode mode() {
            return Mode.UPGRADE;
        }

        @Override
        Object whole() {
            return SpinReadWriteLock.this;
        }

        @Override
        public String toString() {
            return "upgrade lock of " + SpinReadWriteLock.this;
        }

        @Override
        String kind() {
            return "upgrade lock";
        }
    }

    private final class SpinWriteView extends ExclusiveLock {
        @Override
        boolean tryInTurn() {
            return tryOwn(WRITE, barring());
        }

        @Override
        boolean looksFree() {
            return (state & barring()) == 0;
        }

        private long barring() {
            return isOwner() ? WRITE | READS : WRITE | UPGRADE | READS;
        }

        @Override
        public void unlock() {
            requireHeldToUnlock();
            disown(WRITE);
        }

        @Override
        boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
            refuseRelock(WRITE, this);
            Regions.checkWait(name());
            StackRoom.reserve();
            long mark = announceWriter();
            try {
                return Polling.acquire(this, relax, deadline, interruptible);
            } finally {
                STATE.getAndAdd(SpinReadWriteLock.this, -mark);
            }
        }

        @Override
        Object whole() {
            return SpinReadWriteLock.this;
        }

        /** Keeps new readers out, and returns what to take off the state again. */
        private long announceWriter() {
            long mark = isOwner() ? UPGRADING : ONE_WAITER;
            STATE.getAndAdd(SpinReadWriteLock.this, mark);
            return mark;
        }

        @Override
        public boolean isHeldByCurrentThread() {
            return holds(WRITE);
        }

        @Override
        long holder() {
            return (state & WRITE) == 0 ? ThreadIds.NONE : owner;
        }

        @Override
        boolean passHold(long from, long to) {
            if ((state & (UPGRADE | READS)) != 0) {
                throw Access.cannotDetach("write lock, whose thread holds other modes too,");
            }
            boolean held = holder() == from;
            if (held) {
                owner = to; // The guard's own hand-over orders this before the next owner's read.
            }
            return held;
        }

        /**
         * The waiter gives up its other holds too, which would keep its signaller out. Any read is the writer's own.
         */
        @Override
        void releaseDuring(Runnable sleep) {
            long flags = state & (WRITE | UPGRADE);
            long reads = state & READS;
            STATE.getAndAdd(SpinReadWriteLock.this, -reads);
            disown(flags);
            sleep.run();
            if (!tryInTurn()) {
                long mark = announceWriter();
                Polling.acquire(this, Relax.ADAPTIVE);
                STATE.getAndAdd(SpinReadWriteLock.this, -mark);
            }
            STATE.getAndAdd(SpinReadWriteLock.this, (flags & UPGRADE) + reads);
        }

        @Override
        String kind() {
            return "write lock";
        }
    }
}
