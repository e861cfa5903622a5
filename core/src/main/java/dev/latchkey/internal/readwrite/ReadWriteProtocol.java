package dev.latchkey.internal.readwrite;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Engine;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How threads get into and out of a parking read-write lock. {@link Gate} says who goes next among those that wait. */
public final class ReadWriteProtocol extends ReadWriteState {
    /*
     * A fast path looks at the state alone, and gives up if FAIR, TURN or SHUT is set. The last two mean what TURN and
     * RESERVED do in the word of an exclusive lock. They have no owner, and exclusion never depends on them:
     *
     *             set by                                           cleared by
     *     TURN    a running writer that waits for short reads,     a thread that has waited, or a try that does
     *             or a write release, for a claimed turn           not barge, as it enters
     *     SHUT    whoever finds that the lock is to be reserved    a thread that the line admits, as it enters
     *
     * Any writer clears both as it enters. So a writer that waits for readers holds nothing: it has nothing to undo if
     * it gives up, and a try or a nested read that passes it has nothing to revoke.
     */

    private static final Consumer<ReadWriteProtocol> LOCK_READ = new Slowly(Mode.READ);
    private static final Consumer<ReadWriteProtocol> LOCK_WRITE = new Slowly(Mode.EXCLUSIVE);
    private static final AtomicReferenceFieldUpdater<ReadWriteProtocol, @Nullable Gate> GATE =
            AtomicReferenceFieldUpdater.newUpdater(ReadWriteProtocol.class, Gate.class, "gate");

    static {
        Handles.initialize(ThreadIds.class, OutOfLine.class, Standing.class);
    }

    private final Object subject;

    /** Null until the lock is first contended. */
    private volatile @Nullable Gate gate;

    /** {@code subject} is the public lock, whose constructor ends in the fence that orders this store. */
    public ReadWriteProtocol(Object subject, boolean fair) {
        this.subject = subject;
        if (fair) {
            state = FAIR;
        }
    }

    // Acquiring

    public void lockRead() {
        if (!tryReadFast(ThreadIds.current())) {
            OutOfLine.run(LOCK_READ, this);
        }
    }

    public void lockWrite() {
        if (!tryWriteFast(ThreadIds.current())) {
            OutOfLine.run(LOCK_WRITE, this);
        }
    }

    /** Tries once. A thread that has a hold which others may be waiting for never stands back, or both would wait. */
    public boolean tryTake(Mode mode, Standing standing) {
        long me = ThreadIds.current();
        if (tryReenter(mode, me)) {
            return true;
        }
        long seen = state;
        boolean isOwner = owner == me;
        if (!isOwner && (seen & (mode == Mode.READ ? WRITE : WRITE | UPGRADE)) != 0) {
            return false;
        }
        boolean barges = standing == Standing.BARGING || (isOwner && !mode.isExclusive());
        if (!barges && !mayPass(seen, isOwner ? Mode.PROMOTE : mode, standing)) {
            return false;
        }
        long cleared = barges ? 0 : seen & (TURN | SHUT);
        if (mode == Mode.READ) {
            return tryReadFirst(me, cleared);
        }
        if (mode.isExclusive()) {
            return tryWriteFirst(me, !standing.isTry() && !isFair());
        }
        if (!tryUpgradeFirst(me, cleared)) {
            return false;
        }
        try {
            orderChanged();
        } catch (StackOverflowError e) {
            // The caller has the lock and must return. Timers do the rest.
        }
        return true;
    }

    private boolean mayPass(long seen, Mode mode, Standing standing) {
        if ((seen & TURN) != 0 && standing == Standing.NEWCOMER) {
            return false;
        }
        Gate line = gate;
        return line == null || ((seen & (FAIR | SHUT)) == 0 && !line.isFirstOverdue()) || line.admits(mode, standing);
    }

    /** Waits after a failed try. */
    public boolean acquireContended(Mode mode, long deadline, boolean interruptible) throws InterruptedException {
        if (wouldWaitForItself(mode)) {
            if (tryTake(mode, Standing.TRY)) {
                return true;
            }
            throw new IllegalStateException(ThreadIds.currentName() + " holds the read lock, so its wait for the "
                    + describe(mode) + " might never end; release the read first, or start from the upgrade lock");
        }
        boolean promoting = mode == Mode.EXCLUSIVE && owner == ThreadIds.current();
        return makeQueue().acquire(promoting ? Mode.PROMOTE : mode, deadline, interruptible);
    }

    /** Whether the caller only reads, and wants a mode that its read may keep from coming free. */
    public boolean wouldWaitForItself(Mode mode) {
        long me = ThreadIds.current();
        return mode != Mode.READ && owner != me && readHolds(me) > 0;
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
        Gate line = gate;
        boolean reviewDue = line != null && line.passesLeft != 0 && --line.passesLeft == 0;
        clearWrite(line != null && line.turnClaimed);
        try {
            passOn(reviewDue);
        } catch (StackOverflowError e) {
            // The lock is released, and a waiter's timer will find that.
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
            orderChanged();
        } catch (StackOverflowError e) {
            // As above.
        }
        return true;
    }

    /** Taking or releasing the upgrade lock changes who is first, so it wakes that waiter whatever the flags say. */
    private void orderChanged() {
        Gate line = gate;
        if (line != null && !line.isEmpty()) {
            line.wakeWanted = true;
        }
        passOn(false);
    }

    /** Counting would make readers share a cache line, so chance says which of their releases lead to a review. */
    @Override
    void readerLeft() {
        Gate line = gate;
        int passes = line == null ? 0 : line.passesLeft;
        passOn(passes != 0 && (ThreadLocalRandom.current().nextInt() & 0xFFFF) * passes <= 0xFFFF);
    }

    private void passOn(boolean reviewDue) {
        Gate line = gate;
        if (line != null && (line.wakeWanted || reviewDue)) {
            line.passesLeft = 0; // The queue sets it anew if a review is to come.
            try {
                OutOfLine.run(WaitQueue.RELEASED, line);
            } catch (StackOverflowError e) {
                line.wakeWanted = true;
            }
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
        clearWrite(false);
        orderChanged();
        sleep.run();
        writeHolds = writes;
        if (upgrades > 0 && tryUpgradeFirst(me, 0)) {
            upgradeHolds = upgrades;
            orderChanged();
        }
        if (reads > 0 && tryReadFirst(me, 0)) {
            soloReentries = reads - 1; // A writer is alone, so that took the solo place and allocated nothing.
        }
    }

    // Looking

    public @Nullable WaitQueue queue() {
        return gate;
    }

    public @Nullable String name() {
        Gate line = gate;
        return line == null ? null : line.observer.name;
    }

    public WaitQueue makeQueue() {
        if (gate == null) {
            Engine.prepare();
            GATE.compareAndSet(this, null, new Gate(this));
        }
        return requireNonNull(gate);
    }

    public Object subject() {
        return subject;
    }

    /** What messages call the part of the lock that is wanted in this mode. */
    public static String describe(Mode mode) {
        return mode == Mode.READ ? "read lock" : mode == Mode.UPGRADE ? "upgrade lock" : "write lock";
    }

    /** The rest of a plain lock, after its fast path has failed. A lambda would load dozens of classes. */
    private static final class Slowly implements Consumer<ReadWriteProtocol> {
        private final Mode mode;

        Slowly(Mode mode) {
            this.mode = mode;
        }

        @Override
        public void accept(ReadWriteProtocol lock) {
            try {
                if (!lock.tryTake(mode, Standing.NEWCOMER)) {
                    lock.acquireContended(mode, Deadline.NEVER, false);
                }
            } catch (InterruptedException impossible) {
                throw Throwables.rethrow(impossible);
            }
        }
    }
}
