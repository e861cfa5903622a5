package dev.latchkey.internal.queue;

import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.ObservedLock;
import org.jspecify.annotations.Nullable;

/** What a lock tells its {@link WaitQueue}: above all, how to try. */
public interface Lockable extends ObservedLock {
    /**
     * Takes the lock if no hold is in the way. The queue has already ruled on the order within the caller's own line.
     * {@code waiter} is the caller's, if it is first in that line, and null if it comes from outside.
     */
    boolean tryAcquire(Mode mode, @Nullable Waiter waiter);

    /** Whether nobody holds the lock in any mode. */
    boolean isFree();

    /** Whether to wake {@code first}, the first of its line. Whatever turns this true must be followed by a wake. */
    default boolean isWorthWaking(Waiter first) {
        return true;
    }

    /**
     * Whether {@code first} has to let the first of the other line go before it. Its patience does not run meanwhile.
     */
    default boolean standsBehind(Waiter first) {
        return false;
    }

    /** Makes the fast path fail while the lock stays free, if that path does not look at the queue by itself. */
    default void reserve() {}

    /** A count that rises with the lock's use, and may wrap. It is only for {@link ContentionPolicy}. */
    int releases();
}
