package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.ThreadTable;
import org.jspecify.annotations.Nullable;

/** A thread's wait for a parking lock, as the diagnostics see it. */
public abstract class QueuedWait {
    private final long threadId = ThreadIds.current();
    private final Mode mode;

    /** Plain: written before the compare-and-set that queues the wait. */
    private long joinedAt;

    /** Whether it has become a wait for the lock, which a condition's is not at first. */
    volatile boolean underWay;

    // Plain: where the registry has it, which only the waiting thread asks.
    @Nullable
    ThreadTable table;

    int cell;

    // Plain: only the waiting thread uses these. Another's search that it is yet to read, and the holder it sought.
    @Nullable
    HolderSearch awaited;

    long soughtId;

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

    protected QueuedWait(Mode mode) {
        this.mode = mode;
    }

    /** Null once the wait is over. */
    public abstract @Nullable Thread thread();

    public abstract Observer observer();

    /** The reading of the clock at which it will give up, or {@link Deadline#NEVER}. */
    public abstract long deadline();

    /** Whether the thread is asleep, or about to be, and has not been woken since. */
    public abstract boolean isArmed();

    /** Whether it is in the queue now. A condition's waiter is known earlier, but queued only by a signal. */
    public abstract boolean isQueued();

    public final long threadId() {
        return threadId;
    }

    public final Mode mode() {
        return mode;
    }

    /** When it joined the queue. A later place has a later time. */
    public final long joinedAt() {
        return joinedAt;
    }

    public final void setJoinedAt(long nanos) {
        joinedAt = nanos;
    }

    /** Whether its thread, which calls this, should soon wake to look for the holder that it has just missed. */
    public final boolean asksAgain() {
        return awaited != null;
    }

    public final ObservedLock lock() {
        return observer().lock;
    }

    public final @Nullable String lockName() {
        return observer().name;
    }

    /** The object that the user locks. */
    public final Object subject() {
        return observer().subject();
    }

    public final boolean isForEvent() {
        return observer().standsForEvent;
    }

    /** The thread whose exclusive hold is in the way, or {@link ThreadIds#NONE}. */
    public final long holder() {
        long holder = inTheWay();
        return ThreadIds.isReal(holder) ? holder : ThreadIds.NONE;
    }

    /** The same, but it may also be a detached guard, or an id that the JVM does not know. */
    public final long inTheWay() {
        long holder = lock().holder(mode);
        return holder != threadId ? holder : ThreadIds.NONE;
    }
}
