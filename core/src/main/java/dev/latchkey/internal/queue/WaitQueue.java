package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Observer;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.Fairness.Verdict;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The line of threads that wait for one lock. A lock makes it when first contended, as a subclass that can try. */
public abstract class WaitQueue extends WaiterList implements Lockable {
    /*
     * The lock is never handed to a thread. A release frees it and wakes the first waiter, which competes for it like
     * anyone else. So no grant can race with a waiter giving up, and none is wasted on a thread that does not run.
     * "First" is the oldest waiter that is not stalled; Fairness says when it is overdue or stalled.
     *
     * No wake-up is lost. A waiter arms, raises the lock's wakeWanted flag and takes a last look. It sleeps only if it
     * was not first, or the lock was not to be had. Whatever changes that is followed by a wake:
     *
     * - A release frees the lock and then reads the flag.
     * - Whoever lowers the flag then wakes the first waiter, which raises it again before it next sleeps.
     * - A waiter that takes the lock for itself alone raises the flag, for its own release to see.
     * - Any other waiter that leaves, and whoever marks one as stalled, wakes the next.
     *
     * All these accesses are volatile, so of two that race, one sees the other. The exception is the release of an
     * unfenced lock, whose store may be passed by its read of the flag. That store does become visible, and the first
     * waiter of such a lock looks again after a millisecond.
     *
     * Nothing in the line blocks but Waiter.park. A thread makes sure of its stack and allocates its waiter before it
     * joins, so that leaving, with the lock or without, cannot fail.
     */

    /** For {@code OutOfLine}: what a release that has found a flag set runs. */
    public static final Consumer<WaitQueue> RELEASED = queue -> queue.released(true);

    /** Long enough to park a second time, since a permit that is left over ends the first at once. */
    private static final long CARRIER_NAP_NANOS = 20_000;

    public final Observer observer;
    private final Spinner spinner = new Spinner();
    final boolean fair;
    final boolean fenced;

    volatile @Nullable Reservation reservation;

    /** A lock is {@code fenced} if it releases by a volatile write. */
    @SuppressWarnings("this-escape") // The observer only keeps it.
    protected WaitQueue(boolean fair, boolean fenced) {
        this.fair = fair;
        this.fenced = fenced;
        observer = new Observer(this);
    }

    /** Waits for the lock after a failed try, whatever interrupts come. If it throws, the lock is not held. */
    public final void acquire(Mode mode) {
        try {
            acquire(mode, Deadline.NEVER, false);
        } catch (InterruptedException impossible) {
            throw Throwables.rethrow(impossible);
        }
    }

    /** The same, but returns false at the deadline. */
    public final boolean acquire(Mode mode, long deadline, boolean interruptible) throws InterruptedException {
        if (Regions.isInside()) {
            if (tryTake(mode, Standing.TRY)) {
                return true;
            }
            throw observer.refusal(mode);
        }
        if (mayHaveCarrierOfStalled()) {
            StackRoom.reserve(); // The nap has to put back an interrupt that it takes.
            Scheduler.nap(CARRIER_NAP_NANOS);
            if (interruptible) {
                Interrupts.throwIfInterrupted();
            }
        }
        if (spin(mode)) {
            return true;
        }
        StackRoom.reserve();
        Waiter waiter = new Waiter(this, mode, deadline, interruptible);
        boolean held;
        try {
            observer.began(waiter);
            join(waiter);
            held = waitInLine(waiter, true);
        } catch (Throwable cannotWait) {
            held = leave(waiter, false);
            waiter.restoreInterrupt();
            if (held) {
                return true;
            }
            throw cannotWait;
        }
        return waiter.conclude(leave(waiter, held));
    }

    /** Tries for a few microseconds from outside the line. */
    private boolean spin(Mode mode) {
        return !fair && spinner.spin(this, mode, null);
    }

    /** The caller is the waiter's thread, or a holder that signals it. */
    public final void join(Waiter waiter) {
        observer.joining(waiter);
        add(waiter);
        waiter.queued = true;
        setWakeWanted(true);
    }

    /** The one slow loop. Returns false if the waiter gives up. */
    public final boolean waitInLine(Waiter waiter, boolean justSpun) {
        Mode mode = waiter.mode();
        boolean hasSpun = justSpun && !fair;
        boolean hasParked = false;
        long asleepSince = 0;
        while (!waiter.isInterrupted()) {
            waiter.runs();
            boolean armed = waiter.isArmed();
            if (armed) {
                setWakeWanted(true);
            }
            boolean first = first() == waiter;
            if (first && tryFor(waiter, Standing.FIRST)) {
                return true;
            }
            if (first || isFreeFor(waiter)) {
                review();
                // Those ahead may not run. One that came as a newcomer may still pass them, and anyone a stalled one.
                if (!first && !fair && (justSpun || isLedByStalled()) && tryFor(waiter, Standing.PATIENT)) {
                    return true;
                }
            }
            if (armed) {
                long now = Scheduler.nanoTime();
                asleepSince = hasParked ? asleepSince : now;
                Object blocker = observer.blockerFor(waiter, now, first || oldest() == waiter);
                if (waiter.isInterrupted()
                        || !waiter.park(blocker, Watchdog.recheckNanos(this, waiter, first, now - asleepSince))) {
                    break;
                }
            } else if (first && !hasSpun && spinner.spin(this, mode, waiter)) {
                return true;
            } else if (!waiter.arm()) {
                break;
            }
            hasParked = armed;
            hasSpun = false;
        }
        return false;
    }

    /**
     * A waiter's try. It checks for an interrupt after it has seen the lock free: in the other order, an interrupt and
     * then the release could both come between the check and the try.
     */
    final boolean tryFor(Waiter waiter, Standing standing) {
        if (waiter.isInterruptible()) {
            boolean free = comesFreeFor(waiter, standing);
            if (waiter.isInterrupted() || !free) {
                return false;
            }
        }
        return tryTake(waiter.mode(), standing);
    }

    /** Takes the waiter out, and returns whether its thread has the lock in the end. */
    public final boolean leave(Waiter waiter, boolean acquired) {
        Waiter next = oldest() == waiter ? after(waiter) : first() == waiter ? firstBehind(waiter) : null;
        if (next != null) { // Before it is first, or a review in between would count all its time in the line.
            next.fairness.becameFirst(Scheduler.nanoTime());
        }
        remove(waiter);
        boolean held = acquired || tryOnLeaving(waiter);
        boolean alone = held && waiter.mode().isExclusive();
        observer.ended(waiter, waiter.queued, held);
        if (!isEmpty()) {
            setWakeWanted(true);
            if (!alone) {
                passOn(Scheduler.nanoTime());
            }
        }
        return held;
    }

    /** A timeout ends in a plain try. An interrupt wins, unless the waiter is owed the lock. */
    private boolean tryOnLeaving(Waiter waiter) {
        try {
            return waiter.owed // Only a try passes a Reservation.
                    ? tryTake(waiter.mode(), Standing.FIRST) || tryTake(waiter.mode(), Standing.TRY)
                    : tryFor(waiter, Standing.TRY);
        } catch (VirtualMachineError | IllegalStateException noRoomForTheHold) {
            return false;
        }
    }

    /**
     * Whether a thread has to ask {@link #admits} even though the lock, which a release has just freed, is not
     * reserved.
     */
    public final boolean hasToBeAsked() {
        Waiter first = first();
        return (first != null && first.overdue) || reservation != null;
    }

    final boolean isReserved() {
        Waiter first = first();
        return (first != null && isReservedFor(first)) || reservation != null;
    }

    /** For {@link #tryTake}: whether a thread may have a lock that it has found reserved. */
    public final boolean admits(Mode mode, Standing standing) {
        Reservation kept = reservation;
        if (kept != null && kept.isLive() && (kept.isOwn() || !fenced || !standing.isTry())) {
            return kept.isOwn();
        }
        if (standing == Standing.NEWCOMER && mayHaveCarrierOfStalled()) {
            return false;
        }
        while (standing != Standing.FIRST) {
            Waiter first = review();
            Waiter ahead = aheadOf(mode, standing, first);
            if (ahead == null) {
                break;
            }
            Waiter next = first != null ? first : ahead;
            if (!isFreeFor(next)) {
                return false;
            }
            if (next.isArmed()) {
                wakeFirst(); // Only a wake starts the time in which its reservation lapses.
            }
            if (fenced && standing.isTry()) {
                next.owed = true; // It leaves and then reads this, so it sees the debt or we see it gone.
            }
            if (next.thread != null) {
                return false;
            }
        }
        return true;
    }

    /**
     * Virtual threads are never preempted, so one that relocks may itself be why a stalled waiter does not run. It has
     * to sleep for a moment before it overtakes. While such a waiter leads, releases now and then reserve the lock.
     */
    private boolean mayHaveCarrierOfStalled() {
        return isLedByStalledVirtual() && ThreadIds.isVirtual(Thread.currentThread());
    }

    private boolean isLedByStalledVirtual() {
        Waiter leader = next(null);
        return leader != null && leader.stalled && leader.isVirtual();
    }

    /** If it overflows the stack, the caller raises wakeWanted again. */
    protected final void released(boolean wasInTheWay) {
        long now = Scheduler.nanoTime();
        boolean seesEach = observer.isProfiled() && isWakeWanted(); // A profile keeps the flag up.
        long waitCaused = observer.released(wasInTheWay, now);
        Waiter first = first();
        if (first != null && !first.isArmed()) { // For a sleeper each release comes here, not one in so many.
            first.fairness.released(now, seesEach);
        }
        passOn(now);
        if (waitCaused > 0) {
            observer.charge(waitCaused);
        }
    }

    final void passOn(long now) {
        if (reservation != null) {
            reserve();
        }
        Waiter first = review(now);
        // If someone is in a sleeper's way, that one will release and see the flag. Only a fenced release is sure to.
        if (!fenced || first == null || !first.isArmed() || isFreeFor(first) || isLedByStalled()) {
            if (isWakeWanted()) {
                observer.lowerWakeWanted();
            }
            wakeFirst();
        }
        if (isLedByStalledVirtual()) {
            reserve();
            if (holder(Mode.EXCLUSIVE) != ThreadIds.NONE) {
                setWakeWanted(true); // A lock that is held may not take the reservation, so its release has to.
            }
        }
        Waiter oldest = observer.lacksHolder() ? oldest() : null;
        if (oldest != null) {
            oldest.wake();
        }
    }

    /** Wakes the first waiter if it sleeps, and on the way any stalled one whose last unpark failed. */
    private void wakeFirst() {
        for (Waiter at = next(null); at != null; at = next(at)) {
            if (!at.wake()) {
                at.stalled = true;
                setWakeWanted(true);
            } else if (!at.stalled) {
                setPassesLeft(at.overdue ? 1 : at.fairness.passesUntilReview());
                return;
            }
        }
        if (isLedByStalledVirtual()) {
            setPassesLeft(Fairness.MOST_PASSES);
        }
    }

    /** Makes the first waiter overdue, and returns whether there is one. The caller holds the lock. */
    public final boolean favourFirst() {
        Waiter first = first();
        if (first != null) {
            first.overdue = true;
            setWakeWanted(true);
        }
        return first != null;
    }

    /** Returns the first waiter, after judging it. Others do this for it, since a starved thread may never run. */
    final @Nullable Waiter review() {
        return isEmpty() ? null : review(Scheduler.nanoTime());
    }

    private @Nullable Waiter review(long now) {
        Waiter first = first();
        if (first == null) {
            return null;
        }
        Verdict verdict = first.fairness.judge(now, first.activity(), isLedByStalled());
        if (verdict == Verdict.STALLED) {
            first.overdue = false;
            if (!fair) {
                first.stalled = true;
                wakeFirst();
                if (isLedByStalledVirtual()) {
                    setWakeWanted(true); // So that the next release reserves the lock.
                }
                return first();
            }
        } else if (verdict == Verdict.OVERDUE && !first.overdue) {
            first.overdue = true;
        }
        if (isReservedFor(first)) {
            reserve();
        }
        return first;
    }

    public final @Nullable Waiter first() {
        return firstBehind(null);
    }

    private @Nullable Waiter firstBehind(@Nullable Waiter waiter) {
        Waiter first = next(waiter);
        while (first != null && first.stalled) {
            first = next(first);
        }
        return first;
    }

    final boolean isLedByStalled() {
        Waiter oldest = next(null);
        return oldest != null && oldest.stalled;
    }

    /** The order in which waiters are served: who comes behind {@code waiter}, or for null who leads. */
    protected @Nullable Waiter next(@Nullable Waiter waiter) {
        return waiter == null ? oldest() : after(waiter);
    }

    /**
     * Does what a try by {@code waiter} would do short of taking the lock, and returns whether no hold is in its way.
     */
    protected boolean comesFreeFor(Waiter waiter, Standing standing) {
        return isFreeFor(waiter);
    }

    /** Whether to divert newcomers from the fast path, for the sake of {@code first}. */
    protected boolean isReservedFor(Waiter first) {
        return first.overdue;
    }

    /** The waiter, if any, that a thread from outside the line must not overtake. */
    protected @Nullable Waiter aheadOf(Mode mode, Standing standing, @Nullable Waiter first) {
        return first != null && (first.overdue || (fair && standing != Standing.BARGING)) ? first : null;
    }
}
