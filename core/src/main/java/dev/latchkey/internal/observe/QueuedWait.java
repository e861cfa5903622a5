package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.ThreadIds;
import org.jspecify.annotations.Nullable;

/** A thread's wait for a parking lock, as the diagnostics see it. Its fields are theirs alone. */
public abstract class QueuedWait {
    /** Whether the thread has set about taking the lock, which a condition's waiter does only once it has woken. */
    volatile boolean underWay;

    /** Plain: set by the waiting thread before anyone can queue it. */
    @Nullable
    RecordedWait recorded;

    // Plain: written before the compare-and-set that hands the ended wait to the Reporter.
    @Nullable
    Thread endedThread;

    @Nullable
    QueuedWait earlierReport;

    int reportsPending;
    long endedAt;
    boolean acquired;

    // Plain: only the Reporter uses these.
    boolean logged;
    long loggedHolder;

    /** Null once the wait is over. */
    public abstract @Nullable Thread thread();

    public abstract long threadId();

    public abstract ObservedLock lock();

    public abstract @Nullable Identity identity();

    public abstract Mode mode();

    /** When it joined the queue. Within one line of waiters, a later place has a later time. */
    public abstract long joinedAt();

    /** The reading of the clock at which it will give up, or {@link Deadline#NEVER}. */
    public abstract long deadline();

    /** Whether the thread is asleep, or about to be, and has not been woken since. */
    public abstract boolean isArmed();

    /** Whether it is in the queue now. A condition's waiter is known earlier, but queued only by a signal. */
    public abstract boolean isQueued();

    public final @Nullable String lockName() {
        Identity identity = identity();
        return identity == null ? null : identity.name;
    }

    /** The object that the user locks. */
    public final Object subject() {
        Identity identity = identity();
        Object whole = identity == null ? null : identity.whole;
        return whole != null ? whole : lock().subject();
    }

    public final boolean isForEvent() {
        Identity identity = identity();
        return identity != null && identity.standsForEvent;
    }

    /** The thread whose exclusive hold is in the way, or {@link ThreadIds#NONE}. */
    public final long holder() {
        long holder = lock().holder(mode());
        return ThreadIds.isReal(holder) && holder != threadId() ? holder : ThreadIds.NONE;
    }

    /** Call this as the wait is queued, on any thread. */
    public final void joining() {
        RecordedWait event = recorded;
        if (event != null) {
            event.start(holder());
        }
    }
}
