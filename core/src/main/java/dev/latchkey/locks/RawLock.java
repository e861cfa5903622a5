package dev.latchkey.locks;

import com.google.errorprone.annotations.CheckReturnValue;
import java.time.Duration;
import java.util.concurrent.locks.Lock;

/**
 * An exclusive lock that holds no data and knows its holder.
 *
 * <pre>{@code
 * RawLock lock = new ParkingLock();
 * if (lock.tryLock(Duration.ofMillis(50))) {
 *     try {
 *         assert lock.isHeldByCurrentThread();
 *     } finally {
 *         lock.unlock();
 *     }
 * }
 * }</pre>
 *
 * <p>The library's implementations share these rules:
 *
 * <ul>
 *   <li>A release happens-before the next acquisition.
 *   <li>{@link #lock()} ignores interrupts and keeps the flag. The interruptible and timed forms throw {@link
 *       InterruptedException}, also when the flag is set on entry. A waiter that gives up swallows no wake-up.
 *   <li>Waiting for a non-reentrant lock that the caller holds throws {@link IllegalStateException}; a try that would
 *       not wait just fails. Unlocking a lock that the caller does not hold throws {@link
 *       IllegalMonitorStateException}. Neither changes the lock.
 *   <li>Conditions signal in order of arrival, never return spuriously, and hold the lock again on every way out.
 * </ul>
 */
public interface RawLock extends Lock {
    /**
     * Takes the lock if that is possible without waiting. It does not fail on a free lock that nobody waits for.
     *
     * <p>Unless the class says that it is sequentially consistent, a failed try orders nothing: when one thread unlocks
     * and then reads a flag, while another sets the flag and then tries, the first can miss the flag and the second
     * fail.
     */
    @Override
    @CheckReturnValue
    boolean tryLock();

    /**
     * Takes the lock if that is possible within {@code timeout}, and returns whether it did. Zero or less tries once.
     * No timeout is too long.
     */
    @CheckReturnValue
    boolean tryLock(Duration timeout) throws InterruptedException;

    /** Returns whether any thread holds the lock. The answer can be out of date at once. */
    boolean isLocked();

    /** Returns whether the calling thread holds the lock. */
    boolean isHeldByCurrentThread();

    /**
     * Drops all holds, whoever has them, and does nothing if the lock is free. The holder must be the caller or a
     * thread that has stopped for good, and its guards must not be used again. Only one thread may make the call for
     * one holder: a second would release whoever came next.
     */
    void forceUnlock();
}
