package dev.latchkey;

import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.WaiterList;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * What does the locking for a {@link Mutex}, beyond its fast paths: its {@link OwnWord}, or a {@link BorrowedLock}.
 * Methods are given the mutex, so that all that have never been contended can share one object.
 */
sealed interface Backing permits OwnWord, BorrowedLock {
    void lock(Mutex<?> mutex);

    void lockInterruptibly(Mutex<?> mutex) throws InterruptedException;

    boolean tryLock(Mutex<?> mutex);

    /** {@code timeoutNanos} is zero or more. */
    boolean tryLock(Mutex<?> mutex, long timeoutNanos) throws InterruptedException;

    /** Gives up one hold, without testing the watchers. */
    void unlock(Mutex<?> mutex);

    void forceUnlock(Mutex<?> mutex);

    /** Makes the hold of {@code from} that of {@code to}, and returns false if there is no such hold. */
    boolean passHold(Mutex<?> mutex, long from, long to);

    /** Reserves the next turn for the first waiter, and returns false if it is known that nobody is queued. */
    boolean favourWaiter(Mutex<?> mutex);

    /** The line of a parking lock, which this makes if need be. Any other lock has none. */
    @Nullable
    WaitQueue queue(Mutex<?> mutex);

    boolean isLocked(Mutex<?> mutex);

    boolean isHeldByCurrentThread(Mutex<?> mutex);

    /** Whether the holder came through the mutex more than once. */
    default boolean isNestedInMutex() {
        return false;
    }

    /** Whether the holder is known to have more than one hold, by any route. */
    default boolean isNested() {
        return false;
    }

    /** False for a peace lock. */
    default boolean canWait() {
        return true;
    }

    /** The threads in lockWhen or await. */
    @Nullable
    WaiterList watchers();

    /** The caller holds the lock. */
    WaiterList makeWatchers(Mutex<?> mutex);

    @Nullable
    String name();

    void rename(Mutex<?> mutex, String name);

    /** The lock's kind and state. */
    String describe(Mutex<?> mutex);

    /** What does the locking, as far as that can be told. */
    Object underlying(Mutex<?> mutex);

    /** The lock to write to a stream. */
    Lock serialForm();
}
