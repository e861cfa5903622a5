package dev.latchkey.diagnostics;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Acquisition;
import dev.latchkey.internal.observe.Holders;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.QueuedWait;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One thread's wait in the queue of a parking lock, as {@link Waits} saw it. It is immutable.
 *
 * <pre>{@code
 * for (LockWait wait : Waits.current()) {
 *     System.out.println(wait.thread() + " waits for " + wait.name().orElse("a lock") + ", held by " + wait.holder());
 * }
 * }</pre>
 *
 * @since 1.1
 */
public final class LockWait {
    /** How the lock is wanted. */
    public enum Mode {
        /** A mutex or a write lock, also by an upgrade. */
        EXCLUSIVE,
        /** A read lock. */
        READ,
        /** An upgrade lock. */
        UPGRADE
    }

    private final Thread thread;
    private final Object lock;
    private final @Nullable String name;
    private final Mode mode;
    private final Duration duration;
    private final boolean acquired;
    private final long holderId;
    private final @Nullable Thread holder;
    private final List<StackTraceElement> acquiredAt;

    LockWait(QueuedWait wait, Thread thread, long nanos, boolean acquired, long inTheWay, @Nullable Holders holders) {
        this.thread = thread;
        this.lock = wait.subject();
        this.name = wait.lockName();
        this.mode = Mode.valueOf(wait.mode().shown().name());
        this.duration = Duration.ofNanos(nanos);
        this.acquired = acquired;
        holderId = ThreadIds.isReal(inTheWay) ? inTheWay : ThreadIds.NONE;
        Acquisition tracked = wait.observer().acquisitionBy(inTheWay);
        holder = holders == null || holderId == ThreadIds.NONE
                ? null
                : tracked != null ? tracked.thread() : holders.find(holderId);
        acquiredAt = tracked == null ? List.of() : tracked.stack;
    }

    /** Returns the thread that waits, or waited. */
    public Thread thread() {
        return thread;
    }

    /**
     * Returns the lock, or the {@code Mutex} that is its own. For a read-write lock that is the whole, not one of its
     * views; for a key it is the {@code KeyedLock} or {@code KeyedMutex}.
     */
    public Object lock() {
        return lock;
    }

    /** Returns the name that the lock was given. */
    public Optional<String> name() {
        return Optional.ofNullable(name);
    }

    /** Returns how the lock is wanted. */
    public Mode mode() {
        return mode;
    }

    /** Returns the time in the queue: so far, or for a listener in all. */
    public Duration duration() {
        return duration;
    }

    /** Returns whether the wait ended with the lock. It is false while the wait lasts. */
    public boolean acquired() {
        return acquired;
    }

    /**
     * Returns the id of the thread whose exclusive hold is in the way. It is empty for a listener, behind readers, and
     * behind a detached guard.
     */
    public OptionalLong holderId() {
        return holderId == ThreadIds.NONE ? OptionalLong.empty() : OptionalLong.of(holderId);
    }

    /**
     * Returns that thread. A lock keeps only the id, so it is also empty if the thread has died, or is virtual and not
     * itself waiting for a lock. With {@code -Dlatchkey.trackHolders=true} it finds those too, until they are
     * collected.
     */
    public Optional<Thread> holder() {
        return Optional.ofNullable(holder);
    }

    /**
     * Returns where the exclusive hold that is in the way was taken: innermost frame first, without this library's. It
     * is empty without {@code -Dlatchkey.trackHolders=true}, for a listener, and behind readers.
     *
     * @since 1.2
     */
    public List<StackTraceElement> acquiredAt() {
        return acquiredAt;
    }

    /** Says who waits for what, for how long, and behind whom. */
    @Override
    public String toString() {
        return "LockWait[\"" + thread.getName() + "\" for " + Names.of(lock, name) + ", " + mode + ", "
                + duration.toMillis() + " ms"
                + (acquired ? ", acquired" : "")
                + (holder != null
                        ? ", held by " + Names.of(holder, holderId)
                        : holderId != ThreadIds.NONE ? ", held by #" + holderId : "")
                + (acquiredAt.isEmpty() ? "" : ", locked at " + acquiredAt.get(0))
                + "]";
    }
}
