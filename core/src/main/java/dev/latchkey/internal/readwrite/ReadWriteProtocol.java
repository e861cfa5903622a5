package dev.latchkey.internal.readwrite;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.HoldCounts;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.QueuedWait;
import dev.latchkey.internal.queue.Lockable;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.Waiter;
import dev.latchkey.internal.queue.WaiterList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Who goes next on a parking read-write lock, and how the others wait. */
public final class ReadWriteProtocol extends ReadWriteState implements Lockable {
    /*
     * Readers wait in one line of the queue, writers and would-be upgraders in the other, and the times at which they
     * joined order the two firsts. In a single line a reader could be stuck behind a thread that waits for the upgrade
     * lock, which it may share.
     *
     * - A reader gives way to the next owner, if that is older. So no stream of readers starves a writer. A thread
     *   that already reads gives way to nobody, or it would wait for itself.
     * - But a new reader overtakes one that is only waiting for a wake-up, its own or an older reader's, unless it is
     *   overdue or the lock is fair. Otherwise every thread would end up in the queue, with the lock idle.
     * - A queued writer gives way to an older first reader.
     * - A new writer may overtake both lines until either first is overdue, or never if the lock is fair.
     * - The holder of the upgrade lock goes to the front to write, since the other writers are waiting for it.
     *
     * Whatever can give a first waiter its turn is followed by a wake: a release, a waiter leaving the queue, and the
     * upgrade lock being taken, which lifts the first writer's bar on readers. A reader that enters wakes the next, so
     * a run of readers enters in a chain.
     */

    /** Enough, at some two microseconds, for short reads to finish. Longer would hold up new readers for nothing. */
    private static final int DRAIN_LOOKS = Scheduler.spinRounds(20);

    private static final Consumer<ReadWriteProtocol> LOCK_READ = lock -> lock.lockSlowly(Mode.READ);
    private static final Consumer<ReadWriteProtocol> LOCK_WRITE = lock -> lock.lockSlowly(Mode.EXCLUSIVE);
    private static final Consumer<WaitQueue> WAKE = WaitQueue::wakeFirsts;
    private static final AtomicReferenceFieldUpdater<ReadWriteProtocol, @Nullable WaitQueue> QUEUE =
            AtomicReferenceFieldUpdater.newUpdater(ReadWriteProtocol.class, WaitQueue.class, "queue");

    static {
        WaitQueue.prepare();
    }

    private final Object subject;
    private volatile @Nullable WaitQueue queue;

    /** {@code subject} is the public lock. */
    public ReadWriteProtocol(Object subject, boolean fair) {
        this.subject = subject;
        if (fair) {
            state = FAIR;
        }
    }

    // Who may enter

    /** Whether a thread that does not yet read may begin to. */
    private boolean admitsNewReader() {
        WaitQueue waiting = queue;
        if (waiting == null) {
            return true;
        }
        waiting.reviewLines();
        Waiter next = nextOwner(waiting);
        if (next == null) {
            return true;
        }
        boolean waitsForReaders =
                next.isArmed() && !givesWay(next, waiting.first(waiting.readers()), waiting.readers());
        return waiting.mayOvertake(waiting) && !waitsForReaders;
    }

    /** Whether no owner, and no waiter of the other line, comes before {@code first}. */
    private boolean hasTurn(Waiter first) {
        long owned = first.mode() == Mode.READ ? WRITE : first.mode() == Mode.PROMOTE ? 0 : WRITE | UPGRADE;
        return (state & owned) == 0 && !standsBehind(first);
    }

    @Override
    public boolean standsBehind(Waiter first) {
        WaitQueue waiting = requireNonNull(queue);
        return first.mode() == Mode.READ
                ? givesWay(first, nextOwner(waiting), waiting)
                : first.mode() != Mode.UPGRADE && givesWay(first, waiting.first(waiting.readers()), waiting.readers());
    }

    /** The first of the writers' line, unless another thread's upgrade lock keeps it out. */
    private @Nullable Waiter nextOwner(WaitQueue waiting) {
        Waiter first = waiting.first(waiting);
        return first != null && (first.mode() == Mode.PROMOTE || !isUpgradeLocked()) ? first : null;
    }

    /**
     * Whether {@code other}, the first of the other line, comes before {@code waiter}. Behind a stalled waiter it may
     * well be stuck too, and then keeps its seniority only once it has run and found itself overdue.
     */
    private static boolean givesWay(Waiter waiter, @Nullable Waiter other, @Nullable WaiterList itsLine) {
        return other != null
                && other.joinedAt() - waiter.joinedAt() < 0
                && (other.isOverdue() || !WaitQueue.isLedByStalled(requireNonNull(itsLine)));
    }

    @Override
    public boolean isWorthWaking(Waiter first) {
        // A writer that is in doubt holds up no reader until it has run, so it must not wait for the readers to leave.
        return hasTurn(first)
                && (first.mode() != Mode.EXCLUSIVE
                        || (state & (CROWD | SOLO)) == 0
                        || requireNonNull(queue).isInDoubt(first));
    }

    // Acquiring

    public void lockRead() {
        WaitQueue waiting = queue;
        if ((waiting != null && !waiting.areBothLinesEmpty() && !isQuiet(waiting))
                || !tryReadFast(ThreadIds.current())) {
            OutOfLine.run(LOCK_READ, this);
        }
    }

    public void lockWrite() {
        WaitQueue waiting = queue;
        if ((waiting != null && !waiting.isQuiet(-1)) || !tryWriteFast(ThreadIds.current())) {
            OutOfLine.run(LOCK_WRITE, this);
        }
    }

    /** Nothing counts reads, which would make readers share a cache line, so chance says which lead to a review. */
    private boolean isQuiet(WaitQueue waiting) {
        return !isUpgradeLocked() && waiting.isQuiet(ThreadLocalRandom.current().nextInt());
    }

    private void lockSlowly(Mode mode) {
        if (!tryLock(mode, false, DRAIN_LOOKS)) {
            acquireContended(mode, Deadline.NEVER, false);
        }
    }

    /** Tries once. A try that is {@code barging} ignores the queue, as the JDK's untimed tries do. */
    public boolean tryLock(Mode mode, boolean barging) {
        return tryLock(mode, barging, 0);
    }

    private boolean tryLock(Mode mode, boolean barging, int looks) {
        long me = ThreadIds.current();
        WaitQueue waiting = barging ? null : queue;
        if (mode == Mode.READ) {
            if (tryReadAgain(me)) {
                return true;
            }
            letDrain(looks);
            return (barging || owner == me || admitsNewReader()) && tryReadFirst(me);
        }
        if (mode == Mode.UPGRADE) {
            if (upgradeHolds(me) > 0) {
                upgradeHolds = HoldCounts.increment(upgradeHolds, "this upgrade lock");
                return true;
            }
            if ((waiting != null && owner != me && !waiting.mayOvertake(waiting)) || !tryUpgradeFirst(me)) {
                return false;
            }
            try {
                wakeFirsts();
            } catch (StackOverflowError e) {
                // The caller has the lock and must return. The readers' rechecks will find their turn.
            }
            return true;
        }
        if (writeHolds(me) > 0) {
            writeHolds = HoldCounts.increment(writeHolds, "this write lock");
            return true;
        }
        return (waiting == null
                        || (waiting.mayOvertake(waiting.readers()) && (owner == me || waiting.mayOvertake(waiting))))
                && tryWriteFirst(me, looks);
    }

    @Override
    public boolean tryAcquire(Mode mode, @Nullable Waiter waiter) {
        if (waiter == null) {
            return tryLock(mode, false, DRAIN_LOOKS);
        }
        long me = ThreadIds.current();
        return hasTurn(waiter)
                && (mode == Mode.READ
                        ? tryReadFirst(me)
                        : mode == Mode.UPGRADE
                                ? tryUpgradeFirst(me)
                                : tryWriteFirst(me, waiter.isArmed() ? 0 : DRAIN_LOOKS));
    }

    /** Waits after a failed try. */
    public boolean acquireContended(Mode mode, long deadline, boolean interruptible) {
        if (mode != Mode.READ && isPlainReader()) {
            throw new IllegalStateException(ThreadIds.currentName() + " holds the read lock, so its wait for the "
                    + describe(mode) + " might never end; release the read first, or start from the upgrade lock");
        }
        boolean promoting = mode == Mode.EXCLUSIVE && owner == ThreadIds.current();
        return makeQueue().acquire(promoting ? Mode.PROMOTE : mode, deadline, interruptible);
    }

    public boolean isPlainReader() {
        long me = ThreadIds.current();
        return owner != me && readHolds(me) > 0;
    }

    // Releasing

    /** Gives up one write hold, and returns false if the caller has none. */
    public boolean unlockWrite() {
        if (owner != ThreadIds.current() || writeHolds == 0) {
            return false;
        }
        if (writeHolds > 1) {
            writeHolds--;
            return true;
        }
        clearWrite();
        try {
            ownerLeft(releases());
        } catch (StackOverflowError e) {
            // The lock is released, and the waiters' rechecks will find that.
        }
        return true;
    }

    /** Gives up one upgrade hold, and returns false if the caller has none. */
    public boolean unlockUpgrade() {
        if (owner != ThreadIds.current() || upgradeHolds == 0) {
            return false;
        }
        if (upgradeHolds > 1) {
            upgradeHolds--;
            return true;
        }
        clearUpgrade();
        try {
            ownerLeft(0); // The lock does not count these, so each leads to a review.
        } catch (StackOverflowError e) {
            // As above.
        }
        return true;
    }

    private void ownerLeft(int count) {
        WaitQueue waiting = queue;
        if (waiting != null) {
            waiting.releasedToBothLines(isUpgradeLocked() ? 0 : count);
        }
    }

    @Override
    void readerLeft() {
        WaitQueue waiting = queue;
        if (waiting != null && waiting.mayHaveSleeper() && (isUpgradeLocked() || !waiting.isQuiet(-1))) {
            OutOfLine.run(WAKE, waiting);
        }
    }

    private void wakeFirsts() {
        WaitQueue waiting = queue;
        if (waiting != null) {
            waiting.wakeFirsts();
        }
    }

    /** Runs a condition's {@code sleep} without the caller's holds of any mode, which would keep its signaller out. */
    public void releaseDuring(Runnable sleep) {
        long me = ThreadIds.current();
        int writes = writeHolds;
        int upgrades = upgradeHolds;
        int reads = readHolds(me);
        for (int i = 0; i < reads; i++) {
            unlockRead(me);
        }
        if (upgrades > 0) {
            clearUpgrade();
        }
        clearWrite();
        ownerLeft(releases());
        sleep.run();
        writeHolds = writes;
        if (upgrades > 0 && tryUpgradeFirst(me)) {
            upgradeHolds = upgrades;
        }
        if (reads > 0 && tryReadFirst(me)) { // A writer is alone, so this takes the solo place and allocates nothing.
            soloReentries = reads - 1;
        }
    }

    // Looking

    public boolean isFair() {
        return (state & FAIR) != 0;
    }

    public @Nullable WaitQueue queue() {
        return queue;
    }

    public @Nullable String name() {
        WaitQueue waiting = queue;
        return waiting == null ? null : waiting.name();
    }

    public WaitQueue makeQueue() {
        if (queue == null) {
            QUEUE.compareAndSet(this, null, new WaitQueue(this, isFair(), true));
        }
        return requireNonNull(queue);
    }

    public int readHoldsOfAll() {
        long[] sum = {0};
        forEachReader((thread, holds) -> sum[0] += holds);
        return (int) Math.min(sum[0], Integer.MAX_VALUE);
    }

    @Override
    public Object subject() {
        return subject;
    }

    @Override
    public String describe(Mode mode) {
        return mode == Mode.READ ? "read lock" : mode == Mode.UPGRADE ? "upgrade lock" : "write lock";
    }

    @Override
    public long holder(Mode mode) {
        return mode == Mode.PROMOTE || (mode == Mode.READ && !isWriteLocked()) ? ThreadIds.NONE : owner();
    }

    @Override
    public LongStream readers() {
        LongStream.Builder readers = LongStream.builder();
        forEachReader((thread, holds) -> readers.add(thread));
        return readers.build();
    }

    @Override
    public boolean holdsUpReaders(QueuedWait writer) {
        return nextOwner(requireNonNull(queue)) == writer;
    }
}
