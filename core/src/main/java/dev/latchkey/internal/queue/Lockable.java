package dev.latchkey.internal.queue;

import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.ObservedLock;

/** What the engine needs from a lock: a try, and three flags that change what its releases do. */
public interface Lockable extends ObservedLock {
    /*
     *     flag          set by               makes a release
     *     turnClaimed   a spinning thread    leave the lock for a thread that has waited a while
     *     wakeWanted    a waiter in line     call WaitQueue.released
     *     passesLeft    whoever wakes        count down, and call WaitQueue.released on reaching zero
     *
     * The first two are volatile. The count is plain, though releases and wakers race on it: whoever writes
     * zero goes on to call the queue, which sets it anew if a review is to come. Any other wrong value only moves a
     * reading of the clock.
     */

    /** Takes the lock if no hold is in the way and {@code standing} suffices; see {@link WaitQueue#admits}. */
    boolean tryTake(Mode mode, Standing standing);

    /** Whether an attempt in this mode is worth making. It is only for {@link Spinner}, and any answer is correct. */
    boolean looksFree(Mode mode);

    /** Whether no hold is in the way of {@code waiter}. */
    boolean isFreeFor(Waiter waiter);

    /** Makes newcomers ask the queue. It may do nothing while the lock is held, since the release reviews again. */
    void reserve();

    boolean isTurnClaimed();

    void setTurnClaimed(boolean claimed);

    boolean isWakeWanted();

    /** {@code passes} fits a byte. */
    void setPassesLeft(int passes);
}
