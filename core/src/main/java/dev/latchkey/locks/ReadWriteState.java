package dev.latchkey.locks;

import dev.latchkey.internal.Handles;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.ThreadIds;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;

/** Who holds a {@link ParkingReadWriteLock}, and the moves between states. Who should go next is up to the subclass. */
abstract class ReadWriteState {
    /*
     * The state word, changed only by atomic instructions:
     *
     *     bits 32-63  GROUPS   the groups of rows in ReaderSlots where this lock may have readers
     *     bit  31     UPGRADE  the upgrade lock is held
     *     bit  30     WRITE    the write lock is held
     *     bits 22-29  CLOSERS  the writers that are looking at those rows now
     *     bits 0-21   SPILLED  the threads that read without a slot
     *
     * WRITE and UPGRADE always belong to the same thread, the owner. With WRITE set, any read is the owner's.
     *
     * A reader claims its slot, then reads the word, and is in if its group's bit is set and there is no WRITE and no
     * closer. If only the bit is missing, it sets it. So between writes, readers write only their own slots. A writer
     * counts itself as a closer, then scans the groups that are marked. All four accesses are volatile, so either the
     * reader sees the closer and backs out, or the writer sees the claim. Nobody enters by a slot while a closer is
     * counted, so a scan that found nothing stays true until its closer swaps its count for WRITE.
     *
     * That swap also clears the groups. A writer thus scans only the rows of threads that have read since the last
     * write, and with no such thread it needs one compare-and-set. This is all the adaptation there is: the lock's cost
     * follows the mix of reads and writes with no mode to switch.
     *
     * A reader spills, counting itself in the word as in a conventional lock, when its slot is taken or when it must
     * not be kept out by a mere closer. The second keeps tries exact: a writer that is only looking fails nobody's try.
     *
     * Every release is a volatile write, which makes the lock sequentially consistent and needs no timer.
     */

    static final long UPGRADE = 1L << 31;
    static final long WRITE = 1L << 30;
    private static final long ONE_CLOSER = 1L << 22;
    private static final long CLOSERS = 0xFF * ONE_CLOSER;
    private static final long SPILLED = ONE_CLOSER - 1;
    private static final int GROUPS_SHIFT = 32;
    private static final long GROUPS = -1L << GROUPS_SHIFT;
    private static final int NO_SLOT = -1;

    private static final AtomicLong LAST_ID = new AtomicLong();
    static final VarHandle STATE = Handles.field(MethodHandles.lookup(), "state", long.class);
    private static final VarHandle OWNER = Handles.field(MethodHandles.lookup(), "owner", long.class);
    private static final VarHandle SPILLED_REENTRIES =
            Handles.field(MethodHandles.lookup(), "spilledReentries", int.class);

    static {
        Handles.initialize(ReaderSlots.class, SpilledReads.class);
    }

    final long id = LAST_ID.incrementAndGet();

    private volatile long state;

    /**
     * Stored opaquely, after acquiring and before releasing, so the state word orders one owner after the last. A
     * thread reads its own id here exactly while it is the owner; to others it is only for monitoring.
     */
    private volatile long owner;

    // Plain: only the owner uses these two, and they are zero whenever the owner changes.
    int writeHolds;
    int upgradeHolds;

    /** Spilled holds beyond each thread's first, for monitoring. */
    private volatile int spilledReentries;

    /** Whether the queues let a thread that does not yet read begin to. */
    abstract boolean admitsNewReader();

    /** Runs after a reader has left, or has withdrawn a claim that a writer may have seen. */
    abstract void readerLeft();

    final boolean isSet(long flags) {
        return (state & flags) != 0;
    }

    final boolean hasClosers() {
        return isSet(CLOSERS);
    }

    final long owner() {
        return owner;
    }

    final boolean isOwner() {
        return owner == ThreadIds.current();
    }

    // Reading

    // What follows a successful atomic is called from the same frame as the atomic, so that a stack which was deep
    // enough for the one is deep enough for the other.

    /** Takes a first read hold by a slot, if no writer is about. */
    final boolean tryReadFast() {
        long me = ThreadIds.current();
        int slot = ReaderSlots.slot(me, id);
        if (!admitsNewReader() || !ReaderSlots.claim(slot, id)) {
            return false;
        }
        boolean admitted = false;
        try {
            long group = groupBit(me);
            admitted = (state & (group | WRITE | CLOSERS | SPILLED)) == group || (spilledHolds() == 0 && admit(group));
            return admitted;
        } finally {
            if (admitted) {
                ReaderSlots.grant(slot, me);
            } else {
                ReaderSlots.vacate(slot);
                readerLeft();
            }
        }
    }

    /** Whether a slot that the caller has claimed counts as a hold. Marks its group if need be. */
    private boolean admit(long group) {
        for (long seen = state; (seen & (WRITE | CLOSERS)) == 0; seen = state) {
            if ((seen & group) != 0 || STATE.compareAndSet(this, seen, seen | group)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Adds to a read hold that the caller already has, if it has one. Its holds are all in its slot, or all spilled.
     */
    final boolean tryReadAgain() {
        long me = ThreadIds.current();
        int slot = ReaderSlots.slot(me, id);
        if (ReaderSlots.isHeld(slot, me, id)) {
            ReaderSlots.setHolds(slot, HoldCounts.increment(ReaderSlots.holds(slot), "this read lock"));
            return true;
        }
        int spilled = spilledHolds();
        if (spilled > 0) {
            SpilledReads.setHolds(id, HoldCounts.increment(spilled, "this read lock"));
            SPILLED_REENTRIES.getAndAdd(this, 1);
        }
        return spilled > 0;
    }

    /**
     * Takes a first read hold unless another thread holds the write lock. It fails only on a writer that it saw after
     * withdrawing its claim, so a write try that failed on that claim is always followed by some holder.
     */
    final boolean tryReadFirst() {
        while (!tryClaimOrSpill()) {
            if (isSet(WRITE)) {
                return false;
            }
        }
        return true;
    }

    private boolean tryClaimOrSpill() {
        long me = ThreadIds.current();
        int slot = ReaderSlots.slot(me, id);
        if (isSet(WRITE | CLOSERS) || !ReaderSlots.claim(slot, id)) {
            return trySpill(owner == me ? 0 : WRITE);
        }
        boolean admitted = false;
        try {
            admitted = admit(groupBit(me));
            // Spilling before vacating leaves no gap in which the closer that is in the way could become a writer.
            return admitted || trySpill(WRITE);
        } finally {
            if (admitted) {
                ReaderSlots.grant(slot, me);
            } else {
                ReaderSlots.vacate(slot);
                readerLeft();
            }
        }
    }

    private boolean trySpill(long barring) {
        if (isSet(barring)) {
            return false;
        }
        boolean counted = false;
        try {
            SpilledReads.setHolds(id, 1); // First, since it allocates.
            for (long seen = state; !counted && (seen & barring) == 0; seen = state) {
                if ((seen & SPILLED) == SPILLED) {
                    throw new IllegalStateException(
                            "More than " + SPILLED + " threads hold this read lock, which is the limit");
                }
                counted = STATE.compareAndSet(this, seen, seen + 1);
            }
            return counted;
        } finally {
            if (!counted) {
                SpilledReads.setHolds(id, 0);
            }
        }
    }

    final void unlockRead() {
        long me = ThreadIds.current();
        int slot = ReaderSlots.slot(me, id);
        if (!ReaderSlots.isHeld(slot, me, id)) {
            unlockSpilled();
            return;
        }
        int holds = ReaderSlots.holds(slot);
        if (holds > 1) {
            ReaderSlots.setHolds(slot, holds - 1);
        } else {
            ReaderSlots.vacate(slot);
            readerLeft();
        }
    }

    private void unlockSpilled() {
        int holds = spilledHolds();
        if (holds == 0) {
            throw new IllegalMonitorStateException(
                    ThreadIds.currentName() + " cannot unlock: it does not hold the read lock of this " + this);
        }
        SpilledReads.setHolds(id, holds - 1);
        if (holds > 1) {
            SPILLED_REENTRIES.getAndAdd(this, -1);
        } else if ((((long) STATE.getAndAdd(this, -1L) - 1) & SPILLED) <= 1) {
            readerLeft(); // The one that remains may be the upgrading owner's own.
        }
    }

    private int spilledHolds() {
        return isSet(SPILLED) ? SpilledReads.holds(id) : 0;
    }

    final int readHolds() {
        long me = ThreadIds.current();
        int slot = ReaderSlots.slot(me, id);
        return ReaderSlots.isHeld(slot, me, id) ? ReaderSlots.holds(slot) : spilledHolds();
    }

    final int readHoldsOfAll() {
        long holds = ReaderSlots.countHolds(id) + (state & SPILLED) + Integer.toUnsignedLong(spilledReentries);
        return (int) Math.min(holds, Integer.MAX_VALUE);
    }

    static long groupBit(long thread) {
        return 1L << (GROUPS_SHIFT + ReaderSlots.group(thread));
    }

    // Writing

    /** Takes the write lock if nobody has read since the last write. */
    final boolean tryWriteFast() {
        long me = ThreadIds.current();
        if (state == 0 && STATE.compareAndSet(this, 0L, WRITE)) {
            OWNER.setOpaque(this, me);
            writeHolds = 1;
            return true;
        }
        return false;
    }

    /** Adds to the caller's write holds, if it has any. */
    final boolean tryWriteAgain() {
        if (!isOwner() || writeHolds == 0) {
            return false;
        }
        writeHolds = HoldCounts.increment(writeHolds, "this write lock");
        return true;
    }

    /**
     * Takes a first write hold, keeping new readers out for up to {@code rounds} of spinning while the present ones
     * leave. The holder of the upgrade lock does not wait for its own reads.
     */
    final boolean tryWriteFirst(int rounds) {
        long me = ThreadIds.current();
        boolean upgrading = owner == me;
        long barring = upgrading ? 0 : WRITE | UPGRADE;
        long ownSpilled = upgrading && spilledHolds() > 0 ? 1 : 0;
        boolean acquired = false;
        for (long seen = state; !acquired && (seen & barring) == 0; seen = state) {
            if ((seen & (GROUPS | SPILLED)) == ownSpilled) {
                acquired = STATE.compareAndSet(this, seen, seen | WRITE);
            } else if ((seen & CLOSERS) == CLOSERS) {
                Platform.yieldProcessor(); // 255 closers were descheduled in mid-scan; none of them waits for anything.
            } else if (STATE.compareAndSet(this, seen, seen + ONE_CLOSER)) {
                try {
                    acquired = drain(me, barring, ownSpilled, rounds);
                } finally {
                    if (!acquired) {
                        STATE.getAndAdd(this, -ONE_CLOSER);
                    }
                }
                break;
            }
        }
        if (acquired) {
            OWNER.setOpaque(this, me);
            writeHolds = 1;
        }
        return acquired;
    }

    /** Runs as a closer, and swaps that count for WRITE if the readers leave in time. */
    private boolean drain(long me, long barring, long ownSpilled, int rounds) {
        int slot = ReaderSlots.slot(me, id);
        int ownSlot = barring == 0 && ReaderSlots.isHeld(slot, me, id) ? slot : NO_SLOT;
        long ownGroup = ownSlot == NO_SLOT ? 0 : groupBit(me);
        int round = 0;
        for (long seen = state; (seen & barring) == 0; seen = state) {
            if ((seen & SPILLED) != ownSpilled || ReaderSlots.anyClaimed((int) (seen >>> GROUPS_SHIFT), id, ownSlot)) {
                if (round == rounds || Regions.isInside()) {
                    return false;
                }
                Spinning.backOff(round++);
            } else if (STATE.compareAndSet(this, seen, ((seen - ONE_CLOSER) & ~GROUPS) | ownGroup | WRITE)) {
                return true;
            }
        }
        return false;
    }

    // Upgrading

    /** Adds an upgrade hold for the owner, who may so far hold only the write lock. */
    final boolean tryUpgradeAsOwner() {
        if (!isOwner()) {
            return false;
        }
        upgradeHolds = HoldCounts.increment(upgradeHolds, "this upgrade lock");
        if (upgradeHolds == 1) {
            STATE.getAndAdd(this, UPGRADE);
        }
        return true;
    }

    final boolean tryUpgradeFirst() {
        long me = ThreadIds.current();
        for (long seen = state; (seen & (WRITE | UPGRADE)) == 0; seen = state) {
            if (STATE.compareAndSet(this, seen, seen | UPGRADE)) {
                OWNER.setOpaque(this, me);
                upgradeHolds = 1;
                return true;
            }
        }
        return false;
    }

    /** Clears WRITE, UPGRADE or both, once the owner has set their hold counts to zero. */
    final void clear(long flags) {
        if (writeHolds == 0 && upgradeHolds == 0) {
            OWNER.setOpaque(this, ThreadIds.NONE);
        }
        STATE.getAndAdd(this, -flags);
    }
}
