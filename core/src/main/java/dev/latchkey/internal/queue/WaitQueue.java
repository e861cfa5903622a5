package dev.latchkey.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Identity;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.observe.WaitRegistry;
import java.util.List;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The threads that wait for one lock, and the order in which they get it. A lock makes its queue when first contended.
 */
public final class WaitQueue extends WaiterList {
    /*
     * The lock is never handed to a thread. A release frees it and wakes the first waiter, which competes for it like
     * anyone else. So no grant can race with a waiter giving up, and none is wasted on a thread that does not run.
     * Waiters stand in a line, which is this list; the readers of a read-write lock have a second one.
     *
     *     first     the oldest waiter of a line that is not stalled. Only it tries, unless someone is stalled.
     *     pass      a release, or an overtaking, while a waiter is first. Now and then it leads to a review.
     *     overdue   has been first for too long. The lock is reserved: newcomers queue even though it is free. This is
     *               the eventual fairness of WebKit's and parking_lot's locks.
     *     stalled   was woken long ago and has not run since, or could not be unparked. It is skipped, and its
     *               reservation lapses, until it runs. A fair lock skips only the second kind.
     *
     * No wake-up is lost. A waiter arms before its last look, and sleeps only if that look found it not first, or the
     * lock not to be had. Each of those changes only by a step that then wakes whoever is first:
     *
     * - A release frees the lock and then reads the head.
     * - A waiter that gives up, or takes the lock in a mode that others may share, leaves and then wakes.
     * - A waiter that takes the lock for itself alone leaves before its own release.
     * - Whoever marks a waiter as stalled wakes the next.
     *
     * All these accesses are volatile, so the waiter sees the step or the step sees the waiter armed. The exception is
     * the release of an unfenced lock, whose store may be passed by its read of the head. That store does become
     * visible, and the first waiter of such a lock rechecks soon.
     *
     * Nothing here blocks or yields but Waiter.await. A thread makes sure of its stack and allocates its waiter before
     * it joins, so that leaving, with the lock or without, cannot fail.
     */

    /**
     * How long the first waiter may be overtaken. Half of the millisecond that is promised, since the present hold and the
     * wake-up come on top.
     */
    private static final long PATIENCE_NANOS = 500_000;

    /**
     * The same for one that has been woken and has not run, while holds last microseconds: about a time slice. It is
     * the scheduler that keeps such a waiter out, and it claims its turn itself as soon as it runs. Reserving the lock
     * sooner mostly leaves it idle, and costs a busy machine a third of its throughput.
     */
    private static final long PATIENCE_FOR_A_CORE_NANOS = 4_000_000;

    /** Holds that short have spaced the reviews at least this far. */
    private static final int BRISK_REVIEW_MASK = 7;

    /**
     * How long a woken waiter may take to run. Longer than a time slice, so that a busy core alone seldom exceeds it.
     */
    private static final long LAPSE_NANOS = 10_000_000;

    /** Bounds the delay when holds that were short turn long. */
    private static final int MOST_PASSES_BETWEEN_REVIEWS = 128;

    /** Reviews this far apart cost a thousandth of the time, and add little to the patience. */
    private static final long REVIEW_NANOS = 20_000;

    /** A store leaves its buffer within nanoseconds, but an earlier timer than this would make every park dearer. */
    private static final long UNFENCED_RECHECK_NANOS = 1_000_000;

    /** Bounds how long a waiter that parked as the first sleeps on, after a releaser ran out of stack. */
    private static final long LONGEST_FIRST_RECHECK_NANOS = 1_000_000_000;

    private static final Consumer<WaitQueue> PASS_ON = WaitQueue::passOn;
    private static final AtomicReferenceFieldUpdater<WaitQueue, @Nullable WaiterList> SIDE =
            AtomicReferenceFieldUpdater.newUpdater(WaitQueue.class, WaiterList.class, "side");
    private static final AtomicReferenceFieldUpdater<WaitQueue, @Nullable Identity> IDENTITY =
            AtomicReferenceFieldUpdater.newUpdater(WaitQueue.class, Identity.class, "identity");

    public final Lockable lock;
    private final boolean fair;
    private final boolean fenced;
    private final ContentionPolicy policy = new ContentionPolicy();

    /** A second list: the readers of a read-write lock, or those who wait for the value of a Mutex. */
    private volatile @Nullable WaiterList side;

    /** The one waiter in {@link Mode#PROMOTE}. It is first wherever it stands, since the others wait for its hold. */
    private volatile @Nullable Waiter promoting;

    volatile @Nullable ShownHolder shown;

    private volatile @Nullable Identity identity;

    /** A lock is {@code fenced} if it releases by a volatile write. */
    public WaitQueue(Lockable lock, boolean fair, boolean fenced) {
        this.lock = lock;
        this.fair = fair;
        this.fenced = fenced;
    }

    /** Initializes what waits and releases use. A class whose initializer meets a full stack or heap stays broken. */
    public static void prepare() {
        Handles.initialize(
                Settings.class,
                Scheduler.class,
                ThreadIds.class,
                StackRoom.class,
                OutOfLine.class,
                Pools.class,
                Throwables.class,
                Interrupts.class,
                Regions.class,
                WaitRegistry.class,
                ContentionPolicy.class,
                Tactic.class,
                EventSpin.class,
                ConditionQueue.class,
                ShownHolder.class,
                LockWord.class,
                LockSupport.class,
                ForkJoinWorkerThread.class,
                TimeUnit.class,
                Math.class,
                ThreadLocalRandom.class,
                Predicate.class,
                StackOverflowError.class,
                VirtualMachineError.class,
                LinkageError.class,
                Throwable.class);
    }

    // Acquiring

    /**
     * Waits for the lock after a failed try. Returns false at the deadline or, if {@code interruptible}, on an
     * interrupt, whose flag it keeps. If it throws, the lock is not held.
     */
    public boolean acquire(Mode mode, long deadline, boolean interruptible) {
        if (Regions.isInside()) {
            if (tryAcquire(mode)) {
                return true;
            }
            Identity known = identity;
            Object whole = known == null ? null : known.whole;
            throw Regions.refusal(
                    Names.label(whole == null ? lock.describe(mode) : Names.kind(whole.getClass()), name()));
        }
        if (spinAsNewcomer(mode, deadline)) {
            return true;
        }
        StackRoom.reserve();
        WaiterList line = mode == Mode.READ ? makeSide() : this;
        Waiter waiter = new Waiter(this, mode, deadline, interruptible);
        boolean acquired;
        try {
            WaitRegistry.began(waiter, false);
            join(line, waiter);
            acquired = waitInLine(line, waiter);
        } catch (Throwable t) {
            if (!leave(line, waiter, false)) {
                throw t;
            }
            return true;
        }
        return leave(line, waiter, acquired);
    }

    /** Tries once from outside the queue, without overtaking a waiter that must not be. */
    public boolean tryAcquire(Mode mode) {
        return (mode == Mode.READ || mode == Mode.PROMOTE || mayOvertake(this)) && lock.tryAcquire(mode, null);
    }

    boolean spinAsNewcomer(Mode mode, long deadline) {
        if (fair) {
            return false;
        }
        for (int look = 1, looks = policy.current().quickLooks; look <= looks; look++) {
            Scheduler.pause(look);
            if (tryAcquire(mode)) {
                return true;
            }
        }
        return spin(policy.update(lock, Scheduler.nanoTime()), mode, null, deadline);
    }

    /** Tries now and then, as {@code tactic} says. {@code waiter} is null for a thread that has not queued. */
    private boolean spin(Tactic tactic, Mode mode, @Nullable Waiter waiter, long deadline) {
        for (long pauseNanos = tactic.firstPauseNanos;
                pauseNanos > 0 && pauseNanos <= tactic.lastPauseNanos && !Deadline.hasPassed(deadline);
                pauseNanos *= 2) {
            Waiter first = head;
            if (waiter == null && first != null && first.overdue && !first.stalled) {
                return false;
            }
            Scheduler.spinFor(pauseNanos);
            if (waiter == null ? tryAcquire(mode) : lock.tryAcquire(mode, waiter)) {
                return true;
            }
        }
        return false;
    }

    void join(WaiterList line, Waiter waiter) {
        waiter.joining();
        line.add(waiter);
        waiter.queued = true;
        if (waiter.mode() == Mode.PROMOTE) {
            promoting = waiter;
        }
    }

    /** The one slow loop. */
    boolean waitInLine(WaiterList line, Waiter waiter) {
        Mode mode = waiter.mode();
        boolean hasSlept = fair || waiter.isSignalled(); // Anyone else has only just finished spinning.
        while (true) {
            boolean stalls = reviewLines();
            boolean first = first(line) == waiter;

            if (first ? lock.tryAcquire(mode, waiter) : (stalls && !fair && tryAcquire(mode))) {
                return true;
            }
            if (first && hasSlept && !waiter.armed) {
                Tactic tactic = fair || waiter.overdue ? policy.withLockReserved() : policy.current();
                if (spin(tactic, mode, waiter, waiter.deadline())) {
                    return true;
                }
            }
            hasSlept = true;
            Object blocker = ShownHolder.blockerFor(this, waiter, first);
            long soonest = first && !fenced ? UNFENCED_RECHECK_NANOS : LAPSE_NANOS;
            long latest = ShownHolder.isTooEarly(waiter)
                    ? ShownHolder.DELAY_NANOS
                    : first ? LONGEST_FIRST_RECHECK_NANOS : Waiter.LONGEST_RECHECK_NANOS;
            if (!waiter.await(blocker, soonest, latest)) {
                return false;
            }
        }
    }

    /** Returns whether the thread has the lock in the end. */
    boolean leave(WaiterList line, Waiter waiter, boolean acquired) {
        boolean wasFirst = first(line) == waiter;
        if (promoting == waiter) {
            promoting = null;
        }
        line.remove(waiter);
        boolean held = acquired || (waiter.overdue && tryOnceMore(waiter));
        WaitRegistry.ended(waiter, waiter.queued, held);
        Waiter next = first(line);
        if (wasFirst && next != null && waiter.mode() != Mode.PROMOTE) {
            next.firstSince = Scheduler.nanoTime();
        }
        boolean alone = held && (waiter.mode() == Mode.EXCLUSIVE || waiter.mode() == Mode.PROMOTE);
        ShownHolder.afterLeaving(this, alone);
        if (!alone) {
            wakeFirsts();
        }
        return held;
    }

    /** A try may have failed for this waiter's sake, and its caller may count on there being a next holder. */
    private boolean tryOnceMore(Waiter waiter) {
        try {
            return lock.tryAcquire(waiter.mode(), waiter);
        } catch (OutOfMemoryError | IllegalStateException noRoomForARead) {
            return false;
        }
    }

    // Releasing

    /**
     * Call this after freeing the lock, with a count of its releases. If it throws, the release has still happened, and
     * rechecks will find that.
     */
    public void released(int count) {
        if (needsAttention(head, count)) {
            OutOfLine.run(PASS_ON, this);
        }
    }

    /** The same, for a lock that has readers. A {@code count} of zero always leads to a review. */
    public void releasedToBothLines(int count) {
        if (!isQuiet(count)) {
            OutOfLine.run(PASS_ON, this);
        }
    }

    /**
     * For a lock that has readers, and whose upgrade lock is free: whether a pass needs nothing from the queue. That is
     * so if whoever comes next is awake, since the first of the other line then has no turn, and if no review is due.
     */
    public boolean isQuiet(int count) {
        WaiterList readers = side;
        Waiter writer = head;
        Waiter reader = readers == null ? null : readers.head;
        if (writer == null || reader == null) {
            Waiter only = writer == null ? reader : writer;
            return only == null || (!fair && promoting == null && !needsAttention(only, count));
        }
        boolean writerIsNext = writer.joinedAt - reader.joinedAt < 0;
        Waiter other = writerIsNext ? reader : writer;
        return !fair
                && promoting == null
                && writer.mode() == Mode.EXCLUSIVE
                && writer.joinedAt != reader.joinedAt
                && !other.overdue
                && !other.stalled
                && other.thread != null
                && !needsAttention(writerIsNext ? writer : reader, count);
    }

    /**
     * Mostly the oldest waiter is already awake, and there is nothing to do. This writes nothing that threads share.
     */
    private boolean needsAttention(@Nullable Waiter oldest, int count) {
        return oldest != null
                && (oldest.armed
                        || oldest.overdue
                        || oldest.stalled
                        || oldest.thread == null
                        || shown != null
                        || (count & oldest.reviewMask) == 0);
    }

    /** False if the first writer is sure to look again without a wake.  */
    public boolean mayHaveSleeper() {
        Waiter oldest = head;
        return oldest != null && (oldest.armed || oldest.stalled || oldest.thread == null || promoting != null);
    }

    /** Call this after a hold has passed from one holder to another without a release. */
    public void holderChanged() {
        ShownHolder.afterRelease(this);
    }

    /** Makes whoever is next overdue, and returns whether there is anyone. */
    public boolean favourFirst() {
        Waiter writer = first(this);
        Waiter next = writer != null && !lock.standsBehind(writer) ? writer : first(readers());
        if (next != null) {
            next.overdue = true;
        }
        return next != null;
    }

    private void passOn() {
        ShownHolder.afterRelease(this);
        reviewLines();
        Waiter first = first(this);
        if (first != null && first.overdue) {
            lock.reserve();
        }

        wakeFirsts();
    }

    /** The clock costs as much as several locks, so the passes between reviews double for as long as they come fast. */
    private static void spaceOutReviews(Waiter first, long now) {
        long sinceLast = now - first.reviewedAt;
        first.reviewedAt = now;
        if (sinceLast > 4 * REVIEW_NANOS) {
            first.reviewMask = 0;
        } else if (sinceLast < REVIEW_NANOS) {
            first.reviewMask = Math.min(2 * first.reviewMask + 1, MOST_PASSES_BETWEEN_REVIEWS - 1);
        }
    }

    /** Wakes the first waiter of each line, if the lock thinks that worthwhile. */
    public void wakeFirsts() {
        wakeFirst(readers());
        // A waiter that turns out to be stalled no longer holds up the other line.
        if (wakeFirst(this) && wakeFirst(readers())) {
            wakeFirst(this);
        }
    }

    /** Returns whether an unpark failed. A waiter looks unstalled during the attempt, so each failure marks it anew. */
    private boolean wakeFirst(@Nullable WaiterList line) {
        Waiter promoter = line == this ? promoting : null;
        boolean marked = false;
        Waiter at = promoter != null ? promoter : line == null ? null : line.oldest();
        while (line != null && at != null) {

            if (at.armed && lock.isWorthWaking(at) && !at.wake()) {
                at.stalled = true;
                marked = true;
            }
            at = at.stalled && promoter == null ? line.after(at) : null;
        }
        return marked;
    }

    // Order

    public @Nullable Waiter first(@Nullable WaiterList line) {
        if (line == null) {
            return null;
        }
        Waiter promoter = promoting;
        if (line == this && promoter != null) {
            return promoter.stalled ? null : promoter;
        }
        Waiter first = line.oldest();
        while (first != null && first.stalled) {
            first = line.after(first);
        }
        return first;
    }

    /** Whether a newcomer may go ahead of those in {@code line}. Like the next two, it may review the first. */
    public boolean mayOvertake(@Nullable WaiterList line) {
        return fair ? first(line) == null : !isReserved(line);
    }

    /** Whether the first of {@code line} is overdue, and its reservation has not lapsed. */
    public boolean isReserved(@Nullable WaiterList line) {
        Waiter first = first(line);
        return line != null && first != null && first.overdue && review(line, first);
    }

    /** Reviews the first of each line, and returns whether any line is led by a stalled waiter. */
    public boolean reviewLines() {
        boolean stalls = reviewLine(this);
        WaiterList readers = readers();
        return (readers != null && reviewLine(readers)) || stalls;
    }

    private boolean reviewLine(WaiterList line) {
        Waiter first = first(line);
        if (first != null) {
            review(line, first);
        }
        return isLedByStalled(line);
    }

    /** Whether a waiter of this line is stalled, or has not run since one ahead of it was. */
    public boolean isInDoubt(Waiter waiter) {
        return waiter.stalled || (!waiter.overdue && isLedByStalled(this));
    }

    public static boolean isLedByStalled(WaiterList line) {
        Waiter oldest = line.oldest();
        return oldest != null && oldest.stalled;
    }

    /**
     * Marks the first waiter as stalled or overdue if it is, and returns whether the lock is reserved for it. Others do
     * this for it, since a starved thread may not get to run.
     */
    private boolean review(WaiterList line, Waiter first) {
        long now = Scheduler.nanoTime();
        boolean running = first.thread == Thread.currentThread();
        if (!running) {
            spaceOutReviews(first, now);
        }
        if (!running && !first.armed && now - first.awakeSince >= LAPSE_NANOS) {
            if (!fair) {
                first.stalled = true;
                wakeFirsts();
            }
            return false;
        }

        if (!first.overdue && lock.standsBehind(first)) {
            first.firstSince = now;
        }
        boolean lacksOnlyACore = !running && !first.armed && first.reviewMask >= BRISK_REVIEW_MASK;
        long patienceNanos = lacksOnlyACore ? PATIENCE_FOR_A_CORE_NANOS : PATIENCE_NANOS;
        // Behind a stalled waiter, the next may well be stuck too. It gets no reservation until it has run.
        if (now - first.firstSince >= patienceNanos && (running || !isLedByStalled(line))) {
            first.overdue = true;
        }
        if (first.overdue && !running && first.armed && lock.isFree()) {
            // It armed after the last release. Only a wake starts the time in which its reservation lapses.
            if (!first.wake()) {
                first.stalled = true;
                wakeFirsts();
                return false;
            }
        }
        return first.overdue && first.thread != null;
    }

    // The second list

    public @Nullable WaiterList side() {
        return side;
    }

    public WaiterList makeSide() {
        if (side == null) {
            SIDE.compareAndSet(this, null, new WaiterList());
        }
        return requireNonNull(side);
    }

    /** The second list, if it is a line for the lock. */
    public @Nullable WaiterList readers() {
        return lock instanceof LockWord ? null : side;
    }

    /** The threads of both lines. */
    public List<Thread> queuedThreads() {
        List<Thread> threads = threads();
        WaiterList readers = readers();
        if (readers != null) {
            threads.addAll(readers.threads());
        }
        return threads;
    }

    /** It may say false for a moment after the last waiter has left. */
    public boolean areBothLinesEmpty() {
        WaiterList readers = side;
        return head == null && (readers == null || readers.head == null);
    }

    public boolean hasQueuedThreads() {
        WaiterList readers = readers();
        return oldest() != null || (readers != null && readers.oldest() != null);
    }

    // Reports

    public @Nullable Identity identity() {
        return identity;
    }

    public Identity makeIdentity() {
        if (identity == null) {
            IDENTITY.compareAndSet(this, null, new Identity());
        }
        return requireNonNull(identity);
    }

    public @Nullable String name() {
        Identity known = identity;
        return known == null ? null : known.name;
    }

    public void rename(String name) {
        String checked = Names.require(name);
        makeIdentity().name = checked;
    }
}
