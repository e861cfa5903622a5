package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Handles;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One parking lock's diagnostics, and the engine's one door to them. */
public final class Observer {
    static {
        Handles.initialize(WaitRegistry.class, ShownHolder.class);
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

    public Observer(ObservedLock lock) {
        this.lock = lock;
    }

    /** Counts the waits of all locks that pass {@code test}, without allocating for each. */
    public static int countWaits(Predicate<Object> test) {
        return WaitRegistry.count(test);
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
        RecordedWait event = wait.recorded;
        if (event != null) {
            event.start(wait.holder());
        }
    }

    /** Returns what the calling thread should park on. It may be slow, and use up the thread's permit. */
    public Object blockerFor(QueuedWait wait, long now, boolean oldest) {
        return ShownHolder.blockerFor(this, wait, now, oldest);
    }

    /** The waiter has left the line. It may hold the lock by now, so this neither blocks nor throws. */
    public void ended(QueuedWait wait, boolean wasQueued, boolean acquired) {
        WaitRegistry.ended(wait, wasQueued, acquired);
        if (acquired && wait.mode().isExclusive()) {
            ShownHolder.nameCaller(this);
        }
    }

    /** A hold has ended, or has passed to another holder. */
    public void released() {
        ShownHolder.dropFormerName(this);
    }

    /** Whether a waiter should look again, though it cannot have the lock, to show who has. */
    public boolean lacksHolder() {
        return ShownHolder.lacksName(this);
    }

    /** Lowers the lock's flag, unless the diagnostics need to hear of the next release. */
    public void lowerWakeWanted() {
        ShownHolder.lowerWakeWanted(this);
    }
}
