package dev.latchkey.internal.readwrite;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.HoldCounts;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.ThreadTable;
import dev.latchkey.internal.observe.Mode;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Who holds a parking read-write lock, and the moves between its states. Who should go next is up to the subclass. */
public abstract class ReadWriteState {
    /*
     * The state word:
     *
     *     bits 33-63  VERSION   rises with each write, and each time the slots open
     *     bit  32     TURN      a newcomer has to stay away for a moment
     *     bit  31     SHUT      a newcomer has to ask the line
     *     bit  30     FAIR      the same, for ever
     *     bits 27-29  OVERLAPS  reads that met another in this round of writes; enough of them open the slots
     *     bit  26     USED      a slot may be held
     *     bit  25     OPEN      a slot may be taken, unless WRITE is set
     *     bit  24     UPGRADE   the upgrade lock is held
     *     bit  23     WRITE     the write lock is held
     *     bit  22     SOLO      the solo place is held
     *     bits 0-21   CROWD     how many threads read in the crowd
     *
     *     WRITE  OPEN  USED   meaning
     *       0     0     0     reads are counted in the word, and a writer needs one compare-and-set
     *       0     1     1     reads take slots, and write nothing that is shared
     *       0     0     1     draining: a writer has closed the slots. If it gives up, the next reader opens them
     *       1     0     0     written. Any read is the writer's own
     *       1     1     1     the same, and reads will take slots again after it
     *
     * WRITE and UPGRADE always belong to the same thread, the owner. A read is recorded in one of three places, all of
     * them this lock's own: the solo place, a field that serves one reader at a time; a slot; or the crowd, a table
     * that grows. A thread may have holds in more than one.
     *
     * Exclusion. Solo and crowd reads change the word, so a writer's compare-and-set sees them. A slot reader claims
     * and then reads the word; a writer clears OPEN and then scans. All four accesses are volatile, so the reader
     * backs out or the writer sees the claim. No reader gets a slot again before VERSION has changed, so a scan that
     * found nothing is still true if the writer's compare-and-set succeeds. A writer that fails has nothing to undo.
     *
     * Errors. Each move has one atomic step that decides it. What may allocate comes before that step, and is harmless
     * or undone without it. What records the hold comes after it, as stores with no call in between, which cannot
     * overflow the stack. So the records are plain fields, each written only by its holder between the atomic steps
     * that order one holder after the last. A thread reads its own id in one exactly while it has that hold; what other
     * threads read there serves only reports.
     *
     * Every release is a volatile write, which makes the lock sequentially consistent. The solo reader and the writer
     * add to the word without reading it: a load so soon after the compare-and-set stalls some processors for as long
     * as the rest takes.
     *
     * Optimistic reads follow the sequence lock as Boehm (2012) fenced it. The reader loads the word, reads the data,
     * issues an acquire fence and loads the word again. The writer sets WRITE, issues a store-store fence and changes
     * the data. If the reader saw any of that change, the two fences make its second load see WRITE or a later VERSION.
     * If not, its first load acquired the last writer's release. A reader could be fooled only by a whole multiple of
     * 2^31 versions during one read.
     */

    static final long CROWD = (1L << 22) - 1;
    static final long SOLO = 1L << 22;
    static final long WRITE = 1L << 23;
    static final long UPGRADE = 1L << 24;
    static final long OPEN = 1L << 25;
    static final long USED = 1L << 26;
    private static final long ONE_OVERLAP = 1L << 27;
    private static final long OVERLAPS = 7 * ONE_OVERLAP;
    static final long FAIR = 1L << 30;
    static final long SHUT = 1L << 31;
    static final long TURN = 1L << 32;
    private static final long ONE_VERSION = 1L << 33;

    /** A write at every 256th version retires the slots until reads overlap again, or writers would always scan. */
    private static final long ROUND = 255 * ONE_VERSION;

    private static final long BARRIERS = FAIR | SHUT | TURN;
    private static final long STAMP = -ONE_VERSION | WRITE;

    /** Enough, at about a microsecond, for short reads to finish. Longer would hold up new readers for nothing. */
    private static final int DRAIN_LOOKS = 12;

    private static final long DRAIN_PAUSE_NANOS = 50;
    private static final int FIRST_CROWD_SIZE = 8;

    static final AtomicLongFieldUpdater<ReadWriteState> STATE =
            AtomicLongFieldUpdater.newUpdater(ReadWriteState.class, "state");
    private static final AtomicReferenceFieldUpdater<ReadWriteState, long @Nullable []> SLOTS =
            AtomicReferenceFieldUpdater.newUpdater(ReadWriteState.class, long[].class, "slots");
    private static final AtomicReferenceFieldUpdater<ReadWriteState, @Nullable ThreadTable> CROWD_TABLE =
            AtomicReferenceFieldUpdater.newUpdater(ReadWriteState.class, ThreadTable.class, "crowd");

    static {
        Handles.initialize(lookup(), Settings.class, HoldCounts.class, Scheduler.class, VarHandle.class);
    }

    volatile long state;

    long owner;
    int writeHolds;
    int upgradeHolds;

    long soloReader;
    int soloReentries;

    volatile long @Nullable [] slots;

    /** Its entries are threads, and its counts their holds beyond the first. */
    private volatile @Nullable ThreadTable crowd;

    /** Runs after a move in this mode that may let a waiter in, which mostly is one that {@code endsHold}. */
    abstract void changed(Mode mode, boolean endsHold);

    /** For {@code latchkey.trackHolders}: the caller has become the owner. It has to catch any error. */
    abstract void trackOwner();

    // Reading

    /** Takes a read in the usual way, or returns false for any reason at all. */
    public final boolean tryReadFast(long me) {
        long seen = state;
        if ((seen & (OPEN | WRITE | BARRIERS)) == OPEN) {
            return tryClaimSlot(me);
        }
        return (seen & (SOLO | WRITE | USED | BARRIERS)) == 0 && tryTakeSolo(me, seen, seen);
    }

    /** Being a call of its own also takes it as deep into the stack as the release will go. */
    private boolean tryTakeSolo(long me, long seen, long next) {
        boolean taken = STATE.compareAndSet(this, seen, next | SOLO);
        if (taken) {
            soloReader = me;
        }
        return taken;
    }

    private boolean tryClaimSlot(long me) {
        long[] table = requireNonNull(slots);
        int slot = ReaderSlots.slot(me);
        if (!ReaderSlots.claim(table, slot, me)) {
            return false;
        }
        if ((state & (OPEN | WRITE)) == OPEN) {
            return true;
        }
        table[slot] = ThreadIds.NONE; // Plain, so that it cannot fail. The fence makes it as good as volatile.
        VarHandle.fullFence();
        changed(Mode.READ, false); // A writer may have seen the claim.
        return false;
    }

    /**
     * Takes a read unless another thread holds the write lock. It fails only on a writer that it saw after withdrawing
     * any claim, so a write try that failed on that claim is always followed by some holder. The step that takes the
     * read also clears the bits {@code cleared}.
     */
    final boolean tryReadFirst(long me, long cleared) {
        if (cleared == 0 && (state & (OPEN | WRITE)) == OPEN && tryClaimSlot(me)) {
            return true;
        }
        for (long seen = state; (seen & WRITE) == 0 || owner == me; seen = state) {
            long next = ((seen & (OPEN | USED)) == USED ? opened(seen) : seen) & ~cleared;
            if ((seen & SOLO) != 0 ? tryJoinCrowd(me, seen, next) : tryTakeSolo(me, seen, next)) {
                return true;
            }
        }
        return false;
    }

    private boolean tryJoinCrowd(long me, long seen, long next) {
        if ((seen & CROWD) == CROWD) {
            throw new IllegalStateException("More than " + CROWD + " threads hold this read lock, which is the limit");
        }
        if (crowd == null) {
            prepareForCrowds();
            CROWD_TABLE.compareAndSet(this, null, new ThreadTable(FIRST_CROWD_SIZE));
        }
        long joined = ((next & OPEN) != 0 ? next : overlapped(next)) + 1;
        ThreadTable table = requireNonNull(crowd).withRoomFor(me);
        int index = table.claim(me, Thread.currentThread());
        boolean taken = false;
        try {
            taken = index >= 0 && STATE.compareAndSet(this, seen, joined);
            return taken;
        } finally {
            if (!taken && index >= 0) {
                table.cells[index] = null;
            }
        }
    }

    static void prepareForCrowds() {
        LateClasses.initialize(lookup(), ReaderSlots.class, ThreadTable.class, Math.class);
    }

    /** Counts a read that met another, and opens the slots if that is common. */
    private long overlapped(long seen) {
        if ((seen & OVERLAPS) != OVERLAPS) {
            return seen + ONE_OVERLAP;
        }
        if (slots == null) {
            SLOTS.compareAndSet(this, null, ReaderSlots.create());
        }
        return opened(seen);
    }

    private static long opened(long seen) {
        return (seen + ONE_VERSION) | OPEN | USED;
    }

    /** Adds to the caller's holds in this mode, if it has any. */
    final boolean tryReenter(Mode mode, long me) {
        int holds = holds(mode, me);
        if (holds == 0) {
            return false;
        }
        HoldCounts.increment(holds, describe(mode));
        long[] table = slots;
        if (mode == Mode.UPGRADE) {
            upgradeHolds++;
        } else if (mode != Mode.READ) {
            writeHolds++;
        } else if (soloReader == me) {
            soloReentries++;
        } else if (table != null && table[ReaderSlots.slot(me)] == me) {
            table[ReaderSlots.slot(me) + 1]++;
        } else {
            ThreadTable mine = requireNonNull(crowdOf(me, Thread.currentThread()));
            mine.counts[mine.indexOf(me, Thread.currentThread())]++;
        }
        return true;
    }

    /** Gives up one read hold, and returns false if the caller has none. */
    public final boolean unlockRead(long me) {
        long[] table = slots;
        int slot = table == null ? 0 : ReaderSlots.slot(me);
        if (soloReader == me) {
            if (soloReentries > 0) {
                soloReentries--;
                return true;
            }
            soloReader = ThreadIds.NONE;
            try {
                subtract(SOLO);
            } catch (StackOverflowError e) {
                soloReader = me;
                throw e;
            }
        } else if (table != null && table[slot] == me) {
            if (table[slot + 1] > 0) {
                table[slot + 1]--;
                return true;
            }
            ReaderSlots.vacate(table, slot);
        } else {
            ThreadTable mine = crowdOf(me, Thread.currentThread());
            if (mine == null) {
                return false;
            }
            int index = mine.indexOf(me, Thread.currentThread());
            if (mine.counts[index] > 0) {
                mine.counts[index]--;
                return true;
            }
            subtract(1); // This also orders the count's last change ahead of the cell's next claim.
            mine.cells[index] = null;
        }
        try {
            changed(Mode.READ, true);
        } catch (StackOverflowError e) {
            // The move is made, and a waiter's timer will find that.
        }
        return true;
    }

    private void subtract(long hold) {
        try {
            STATE.getAndAdd(this, -hold);
        } catch (StackOverflowError e) { // This goes no deeper into the stack than taking the hold did.
            for (long seen = state; !STATE.compareAndSet(this, seen, seen - hold); ) {
                seen = state;
            }
        }
    }

    /** The table in which that thread has a crowd hold, if it has one. */
    private @Nullable ThreadTable crowdOf(long id, Thread thread) {
        return (state & CROWD) == 0 ? null : requireNonNull(crowd).find(id, thread);
    }

    /** Whether anyone reads but {@code ignored}, which is the caller or is queued, so that its records stand still. */
    final boolean hasReaders(long seen, @Nullable Thread ignored, long id) {
        long own = ignored == null ? 0 : (soloReader == id ? SOLO : 0) + (crowdOf(id, ignored) == null ? 0 : 1);
        return (seen & (CROWD | SOLO)) != own
                || ((seen & USED) != 0 && ReaderSlots.anyClaimed(requireNonNull(slots), id));
    }

    final int readHolds(long me) {
        long[] table = slots;
        int slot = table == null ? 0 : ReaderSlots.slot(me);
        ThreadTable mine = crowdOf(me, Thread.currentThread());
        long holds = (soloReader == me ? soloReentries + 1L : 0)
                + (table != null && table[slot] == me ? table[slot + 1] + 1 : 0)
                + (mine == null ? 0 : mine.counts[mine.indexOf(me, Thread.currentThread())] + 1L);
        return (int) Math.min(holds, Integer.MAX_VALUE);
    }

    /** Passes each record of a read to {@code action}, as a thread id and a count. It is for reports. */
    final void forEachReader(BiConsumer<Long, Long> action) {
        if ((state & SOLO) != 0) {
            action.accept(soloReader, soloReentries + 1L);
        }
        long[] table = slots;
        for (int i = 0; table != null && i < ReaderSlots.SLOTS; i++) {
            long reader = table[ReaderSlots.slot(i)];
            if (reader != ThreadIds.NONE) {
                action.accept(reader, table[ReaderSlots.slot(i) + 1] + 1);
            }
        }
        if ((state & CROWD) != 0) {
            requireNonNull(crowd).chain().forEach(part -> {
                for (int i = 0; i < part.cells.length; i++) {
                    if (part.cells[i] instanceof Thread thread) {
                        action.accept(ThreadIds.of(thread), part.counts[i] + 1L);
                    }
                }
            });
        }
    }

    public final int readHoldsOfAll() {
        long[] sum = {0};
        forEachReader((thread, holds) -> sum[0] += holds);
        return (int) Math.min(sum[0], Integer.MAX_VALUE);
    }

    // Writing

    /** Takes the write lock if nobody holds anything and no slot is in use. */
    public final boolean tryWriteFast(long me) {
        long seen = state;
        return (seen & (CROWD | SOLO | WRITE | UPGRADE | USED | BARRIERS)) == 0 && trySetWrite(me, seen, seen);
    }

    private boolean trySetWrite(long me, long seen, long next) {
        if (!STATE.compareAndSet(this, seen, ((seen & ROUND) == 0 ? next & ~OVERLAPS : next) | WRITE)) {
            return false;
        }
        owner = me;
        writeHolds = 1;
        try {
            VarHandle.storeStoreFence(); // For optimistic reads.
        } catch (StackOverflowError e) {
            // No later store can pass this volatile load, nor can that pass the compare-and-set.
            writeHolds = (state & WRITE) == 0 ? 0 : 1;
        }
        if (Settings.TRACK_HOLDERS && upgradeHolds == 0) {
            try {
                trackOwner();
            } catch (Throwable noRoom) {
                // The caller has the lock, and must return.
            }
        }
        return true;
    }

    /** Takes a first write hold. {@code waits} is as for {@link #drain}. */
    final boolean tryWriteFirst(long me, boolean waits) {
        for (long seen = drain(me, waits); !isWritten(seen); seen = drain(me, waits)) {
            boolean keepsSlots =
                    (seen & USED) != 0 && ((seen & ROUND) != 0 || requireNonNull(slots)[ReaderSlots.slot(me)] == me);
            if (trySetWrite(me, seen, (seen & ~(USED | SHUT | TURN)) | (keepsSlots ? OPEN | USED : 0))) {
                return true;
            }
        }
        return false;
    }

    /**
     * Closes the slots, and returns a state in which no hold was in the way of the caller's write, or else WRITE. A
     * writer that {@code waits} keeps newcomers away for a moment while the readers leave. The holder of the upgrade
     * lock does not wait for its own reads.
     */
    final long drain(long me, boolean waits) {
        boolean promoting = owner == me;
        long turn = waits ? TURN : 0;
        int looks = waits ? Scheduler.spinRounds(DRAIN_LOOKS) : 0;
        for (long seen = state; promoting || (seen & (WRITE | UPGRADE)) == 0; seen = state) {
            if ((seen & OPEN) != 0) {
                STATE.compareAndSet(this, seen, (seen & ~OPEN) | turn);
            } else if (!hasReaders(seen, promoting ? Thread.currentThread() : null, promoting ? me : ThreadIds.NONE)) {
                return seen;
            } else if (looks-- == 0) {
                break;
            } else {
                mark(TURN, true);
                Scheduler.spinFor(DRAIN_PAUSE_NANOS);
            }
        }
        return WRITE;
    }

    /** Gives up one write hold, and returns false if the caller has none. */
    public final boolean unlockWrite() {
        if (owner != ThreadIds.current() || writeHolds == 0) {
            return false;
        }
        if (--writeHolds == 0) {
            if (upgradeHolds == 0) {
                owner = ThreadIds.NONE;
            }
            try {
                STATE.getAndAdd(this, ONE_VERSION - WRITE);
            } catch (StackOverflowError e) {
                long seen = state; // While WRITE is set others change only TURN and SHUT, which may be lost.
                state = seen + ONE_VERSION - WRITE;
            }
            try {
                changed(Mode.EXCLUSIVE, true);
            } catch (StackOverflowError e) {
                // As for a read.
            }
        }
        return true;
    }

    /** Sets or clears TURN or SHUT. */
    final void mark(long barrier, boolean set) {
        for (long seen = state; ((seen & barrier) != 0) != set; seen = state) {
            STATE.compareAndSet(this, seen, seen ^ barrier);
        }
    }

    // Reading without a hold

    /** Returns a stamp for {@link #isUnchangedSince}. */
    public final long stamp() {
        return state & STAMP;
    }

    public static boolean isWritten(long stamp) {
        return (stamp & WRITE) != 0;
    }

    /** Whether no writer has run since the stamp was taken. Call it after reading the data. */
    public final boolean isUnchangedSince(long stamp) {
        VarHandle.acquireFence();
        return (state & STAMP) == stamp;
    }

    // Upgrading

    /** Takes a first upgrade hold, unless another thread is the owner, and clears the bits {@code cleared}. */
    final boolean tryUpgradeFirst(long me, long cleared) {
        for (long seen = state; (seen & (WRITE | UPGRADE)) == 0 || owner == me; seen = state) {
            if (STATE.compareAndSet(this, seen, (seen | UPGRADE) & ~cleared)) {
                owner = me;
                upgradeHolds = 1;
                try {
                    changed(Mode.UPGRADE, false);
                } catch (StackOverflowError e) {
                    // As for a read.
                }
                if (Settings.TRACK_HOLDERS && writeHolds == 0) {
                    try {
                        trackOwner();
                    } catch (Throwable noRoom) {
                        // As for a write.
                    }
                }
                return true;
            }
        }
        return false;
    }

    /** Gives up one upgrade hold, and returns false if the caller has none. */
    public final boolean unlockUpgrade() {
        long me = ThreadIds.current();
        if (owner != me || upgradeHolds == 0) {
            return false;
        }
        if (--upgradeHolds == 0) {
            owner = writeHolds == 0 ? ThreadIds.NONE : me;
            try {
                subtract(UPGRADE);
            } catch (StackOverflowError e) {
                owner = me;
                upgradeHolds = 1;
                throw e;
            }
            try {
                changed(Mode.UPGRADE, owner != me);
            } catch (StackOverflowError e) {
                // As for a read.
            }
        }
        return true;
    }

    // Looking

    /** What messages call the part of the lock that is wanted in this mode. */
    public static String describe(Mode mode) {
        return mode == Mode.READ ? "read lock" : mode == Mode.UPGRADE ? "upgrade lock" : "write lock";
    }

    public final boolean isFair() {
        return (state & FAIR) != 0;
    }

    public final boolean isWriteLocked() {
        return (state & WRITE) != 0;
    }

    public final boolean isUpgradeLocked() {
        return (state & UPGRADE) != 0;
    }

    /** The holder of the write or upgrade lock. The volatile read keeps a caller that polls from a stale answer. */
    public final long owner() {
        return (state & (WRITE | UPGRADE)) == 0 ? ThreadIds.NONE : owner;
    }

    public final long writer() {
        return isWriteLocked() ? owner : ThreadIds.NONE;
    }

    /** The holds in one mode of the thread {@code me}, which for reads must be the caller. */
    public final int holds(Mode mode, long me) {
        return mode == Mode.READ ? readHolds(me) : owner != me ? 0 : mode == Mode.UPGRADE ? upgradeHolds : writeHolds;
    }
}
