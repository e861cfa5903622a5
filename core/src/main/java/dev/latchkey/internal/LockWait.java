package dev.latchkey.internal;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A thread's wait for a parking lock, as the deadlock finders see it. */
public abstract class LockWait extends QueuedWaiter {
    /*
     * Only waiting threads can be in a cycle, so a table of them is all the bookkeeping, and it is kept on the slow
     * path.
     *
     * What keeps reports true on busy locks: while a thread is registered, it holds the same locks as when it began to
     * wait, plus at the very end the one that it waits for. An edge from one wait to another rests only on holds of the
     * first kind, and is read after its target was found registered. If every wait of a cycle is still registered
     * afterwards, then all its edges held at once, and no member can ever release what the next one needs.
     */

    /** A wait that will give up sooner than this is a way round deadlock, not a case of it. */
    private static final long SHORTEST_COUNTED_NANOS = 1_000_000_000;

    private static final Map<Long, LockWait> WAITS = new ConcurrentHashMap<>();

    /** Boxed once, so that leaving need not. */
    private final Long threadId = ThreadIds.current();

    /** Set while this wait is in a cycle that the JVM has been shown. */
    volatile JvmCycle.@Nullable Blocker shown;

    protected LockWait() {}

    /** Names what the thread waits for, short of the lock's identity: "", or "the write lock of ". */
    public abstract String mode();

    /** The id of the one thread whose hold keeps this waiter out, or {@link ThreadIds#NONE}. */
    protected abstract long exclusiveHolder();

    /**
     * Whether the thread came to this wait already holding the lock in a way that keeps this {@code other} waiter out.
     */
    protected boolean heldBeforeWaiting(LockWait other) {
        return false;
    }

    /** The waits among {@code all}, other than the exclusive holder's, that this one cannot end before. */
    protected List<LockWait> otherObstacles(List<LockWait> all) {
        return List.of();
    }

    public final Object lock() {
        return host();
    }

    public final long threadId() {
        return threadId;
    }

    /** Every wait that is registered now. */
    public static List<LockWait> all() {
        return List.copyOf(WAITS.values());
    }

    static int count() {
        return WAITS.size();
    }

    /** The thread must not take or release any other lock until it has deregistered. */
    public final void register(long deadline) {
        if (Deadline.remainingNanos(deadline) > SHORTEST_COUNTED_NANOS) {
            WAITS.put(threadId, this);
        }
    }

    public final void deregister() {
        try {
            WAITS.remove(threadId);
        } catch (OutOfMemoryError ignored) {
            // The caller may hold the lock by now, and must return. An entry that stays is not queued, so never counts.
        }
        JvmCycle.Blocker blocker = shown;
        if (blocker != null) {
            blocker.cycle().dissolve();
        }
    }

    /** A condition's waiter registers early, but waits for the lock only once a signal has queued it. */
    public final boolean isWaiting() {
        return isQueued() && WAITS.get(threadId) == this;
    }

    /** The wait of the thread whose exclusive hold keeps this one out, if that thread is waiting too. */
    public final @Nullable LockWait holderWait() {
        long holder = exclusiveHolder();
        LockWait other = holder == ThreadIds.NONE ? null : WAITS.get(holder);
        if (other == null || other == this || exclusiveHolder() != holder) {
            return null;
        }
        return (other.lock() != lock() || other.heldBeforeWaiting(this)) ? other : null;
    }

    /** The waits that this one cannot end before. */
    public final List<LockWait> obstacles(List<LockWait> all) {
        LockWait holder = holderWait();
        return Stream.concat(Stream.ofNullable(holder), otherObstacles(all).stream())
                .distinct()
                .toList();
    }

    /** Whether the thread is parked in this wait, and so is not in the middle of an attempt that might succeed. */
    protected final boolean isAsleep() {
        Object blocker = LockSupport.getBlocker(thread());
        return blocker == lock() || blocker instanceof JvmCycle.Blocker || blocker instanceof Condition;
    }

    @Override
    public final Object blocker(Object usual) {
        Object blocker = shown;
        return blocker == null ? usual : blocker;
    }
}
