package dev.latchkey.internal.observe;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One parking lock's diagnostics, and the engine's one door to them. */
public final class Observer {
    static {
        Handles.initialize(lookup(), WaitRegistry.class, ShownHolder.class, Charges.class);
    }

    final ObservedLock lock;

    public volatile @Nullable String name;

    /** What users know the lock as, if it is only a part of that. */
    public volatile @Nullable Object whole;

    /** Whether a wait for the lock is really one for an event, as for the initializer of a Once. */
    public volatile boolean standsForEvent;

    // These two are ShownHolder's.
    volatile @Nullable ShownHolder shown;
    volatile int showing;

    // And these are those of Charges. The count is kept always, since a profile may start in the middle of a wait.
    volatile @Nullable Ledger ledger;
    volatile int waiters;

    /** The latest, which stays after its hold has ended. */
    private volatile @Nullable Acquisition acquisition;

    public Observer(ObservedLock lock) {
        this.lock = lock;
    }

    /** Counts the waits of all locks that pass {@code test}, without allocating for each. */
    public static int countWaits(Predicate<Object> test) {
        return WaitRegistry.count(test);
    }

    /** The lock in whose line that thread is. The answer may be a moment old. */
    public static @Nullable ObservedLock lockAwaitedBy(long thread) {
        QueuedWait wait = thread == ThreadIds.NONE ? null : WaitRegistry.waitOf(thread);
        return wait != null && wait.isQueued() ? wait.lock() : null;
    }

    public void rename(String given) {
        name = Names.require(given);
    }

    /** The object that the user locks. */
    Object subject() {
        Object known = whole;
        return known != null ? known : lock.subject();
    }

    /** The answer to a thread that would have to wait inside a non-blocking region. */
    public IllegalStateException refusal(Mode mode) {
        Object known = whole;
        return Regions.refusal(Names.label(known == null ? lock.describe(mode) : Names.kind(known.getClass()), name));
    }

    /** The calling thread is about to queue. It takes and releases no other lock until the wait has ended. */
    public void began(QueuedWait wait) {
        WaitRegistry.began(wait, false);
    }

    /** The same, for a condition's waiter, which a signal may queue without waking it. */
    public void beganDormant(QueuedWait wait) {
        WaitRegistry.began(wait, true);
    }

    /** That waiter has set about taking the lock. */
    public void woke(QueuedWait wait) {
        WaitRegistry.woke(wait);
    }

    /** Call this as the wait is queued, on any thread. */
    public void joining(QueuedWait wait) {
        WaitRegistry.joining(wait);
        Charges.joining(this, wait);
        RecordedWait event = wait.recorded;
        if (event != null) {
            event.start(wait.holder());
        }
    }

    /** Returns what the calling thread should park on. It may be slow, and use up the thread's permit. */
    public Object blockerFor(QueuedWait wait, long now, boolean oldest) {
        if (oldest) {
            Charges.firstSleeps(this, wait);
        }
        return ShownHolder.blockerFor(this, wait, now, oldest);
    }

    /** The waiter has left the line. It may hold the lock by now, so this neither blocks nor throws. */
    public void ended(QueuedWait wait, boolean wasQueued, boolean acquired) {
        if (wasQueued) {
            Charges.left(this, wait, acquired);
        }
        WaitRegistry.ended(wait, wasQueued, acquired);
        if (acquired && wait.mode().isExclusive()) {
            ShownHolder.nameCaller(this);
        }
    }

    /** For {@code latchkey.trackHolders}: the caller has taken the lock for itself alone. It has to catch any error. */
    public void trackHolder() {
        acquisition = null;
        acquisition = Acquisition.here();
    }

    /** How {@code holder} got the lock, if that was tracked. */
    public @Nullable Acquisition acquisitionBy(long holder) {
        Acquisition latest = acquisition;
        return latest != null && latest.explains(holder) ? latest : null;
    }

    /** A hold has passed to another holder, or is about to be ended by force. */
    public void passed() {
        ShownHolder.dropFormerName(this);
        Charges.passed(this);
    }

    /** Whether a profile follows the lock's releases. */
    public boolean isProfiled() {
        return ledger != null;
    }

    /** Whether a profile is waiting for a long hold of the caller's to end, though the flag may be down. */
    public boolean hasUnchargedHold() {
        Ledger known = ledger;
        return known != null && known.owesMuch() && known.mayBeDueTo(ThreadIds.current());
    }

    /**
     * A hold has ended. Returns the wait that it is to be {@linkplain #charge charged}, or zero. It allocates nothing.
     */
    public long released(boolean wasInTheWay, long now) {
        ShownHolder.dropFormerName(this);
        return Charges.released(this, wasInTheWay, now);
    }

    /** Records the caller's stack, which is slow. Call it once the waiter has been woken. */
    public void charge(long waitNanos) {
        Charges.record(this, waitNanos);
    }

    /** Whether a waiter should look again, though it cannot have the lock, to show who has. */
    public boolean lacksHolder() {
        return ShownHolder.lacksName(this);
    }

    /** Lowers the lock's flag, unless the diagnostics need to hear of the next release. */
    public void lowerWakeWanted() {
        if (!Charges.wantsNextRelease(this)) {
            ShownHolder.lowerWakeWanted(this);
        }
    }
}
