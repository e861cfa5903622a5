package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Deadline;
import org.jspecify.annotations.Nullable;

/** A thread's wait for a parking lock, as the diagnostics see it. */
public interface QueuedWait {
    /** Null once the wait is over. */
    @Nullable
    Thread thread();

    long threadId();

    ObservedLock lock();

    Mode mode();

    /** When it joined the queue. Within one line of waiters, a later place has a later time. */
    long joinedAt();

    /** The reading of the clock at which it will give up, or {@link Deadline#NEVER}. */
    long deadline();

    /** Whether the thread is asleep, or about to be, and has not been woken since. */
    boolean isArmed();

    /** Whether it is in the queue now. A condition's waiter is known earlier, but queued only by a signal. */
    boolean isQueued();
}
