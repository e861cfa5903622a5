package dev.latchkey.internal.readwrite;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Engine;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** How threads get into a parking read-write lock past its fast paths. {@link Gate} says who goes next. */
public final class ReadWriteProtocol extends ReadWriteState {
    /*
     * A fast path looks at the state alone, and gives up if FAIR, TURN or SHUT is set. The last two mean what TURN and
     * RESERVED do in the word of an exclusive lock. TURN is set by a spinning thread that claims a turn, or by a
     * running writer that waits for short reads; SHUT by whoever finds that the lock is to be reserved. Any first hold
     * clears them, but for a read or an upgrade that barges or is the owner's.
     *
     * They have no owner, and exclusion never depends on them. So a writer that waits for readers holds nothing: it has
     * nothing to undo if it gives up, and a try or a nested read that passes it has nothing to revoke.
     */

    private static final AtomicReferenceFieldUpdater<ReadWriteProtocol, @Nullable Gate> GATE =
            AtomicReferenceFieldUpdater.newUpdater(ReadWriteProtocol.class, Gate.class, "gate");

    static {
        Handles.initialize(lookup(), ThreadIds.class, OutOfLine.class, Standing.class, Mode.class);
    }

    /** The public lock. */
    public final Object subject;

    /** Null until the lock is first contended. */
    private volatile @Nullable Gate gate;

    /** The constructor of {@code subject} ends in the fence that orders this store. */
    public ReadWriteProtocol(Object subject, boolean fair) {
        this.subject = subject;
        if (fair) {
            state = FAIR;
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
        if (!barges && standsBack(seen, isOwner ? Mode.PROMOTE : mode, standing)) {
            return false;
        }
        if (mode.isExclusive()) {
            return tryWriteFirst(me, waitsForReaders(standing));
        }
        long cleared = barges ? 0 : seen & (TURN | SHUT);
        return mode == Mode.READ ? tryReadFirst(me, cleared) : tryUpgradeFirst(me, cleared);
    }

    boolean waitsForReaders(Standing standing) {
        return !standing.isTry() && !isFair();
    }

    /**
     * An upgrader always asks the line, since nobody reviews those whom the upgrade lock keeps out while it is held.
     */
    private boolean standsBack(long seen, Mode mode, Standing standing) {
        Gate line = gate;
        boolean asks = mode == Mode.UPGRADE || (seen & (FAIR | SHUT)) != 0;
        return ((seen & TURN) != 0 && standing == Standing.NEWCOMER)
                || (line != null && (asks || line.hasToBeAsked()) && !line.admits(mode, standing));
    }

    /** Waits after a fast path or a try has failed. */
    public boolean acquireContended(Mode mode, long deadline, boolean interruptible) throws InterruptedException {
        if (tryTake(mode, Standing.NEWCOMER)) {
            return true;
        }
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

    @Override
    void changed(Mode mode, boolean endsHold) {
        Gate line = gate;
        if (line != null && line.hasToHearOf(mode)) {
            line.passesLeft = 0; // The queue sets it anew if a review is to come.
            try {
                OutOfLine.run(!endsHold ? Gate.MOVED : mode == Mode.READ ? Gate.READ_ENDED : Gate.OWNER_LEFT, line);
            } catch (StackOverflowError e) {
                line.wakeWanted = true;
            }
        }
    }

    @Override
    void trackOwner() {
        makeQueue().observer.trackHolder();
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
        upgradeHolds = Math.min(upgrades, 1);
        unlockUpgrade();
        writeHolds = 1;
        unlockWrite();
        sleep.run();
        writeHolds = writes;
        if (upgrades > 0 && tryUpgradeFirst(me, 0)) {
            upgradeHolds = upgrades;
        }
        if (reads > 0 && tryReadFirst(me, 0)) {
            soloReentries = reads - 1; // A writer is alone, so that took the solo place and allocated nothing.
        }
    }

    public @Nullable WaitQueue queue() {
        return gate;
    }

    public WaitQueue makeQueue() {
        if (gate == null) {
            Engine.prepare();
            prepareForCrowds(); // A thread in the line may have no room to load a class.
            LateClasses.initialize(lookup(), Gate.class);
            GATE.compareAndSet(this, null, new Gate(this));
        }
        return requireNonNull(gate);
    }
}
