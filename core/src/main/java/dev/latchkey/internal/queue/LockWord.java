package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import org.jspecify.annotations.Nullable;

/** Lets a {@link WaitQueue} reach the word of an exclusive lock, wherever that is stored. */
public abstract class LockWord implements Lockable {
    /*
     *     word          meaning
     *     FREE          anyone may take it
     *     RESERVED      free, but a taker has to ask the queue first
     *     id            held by that thread
     *     FIFO          free, and a taker always has to ask the queue first
     *     FIFO | id     held by that thread
     *
     * A free word changes only by compare-and-set, and a held word only by its holder's store: waiters never write it.
     * That is what lets a release be a store. The fast path is a compare-and-set from FREE, so the flags divert it
     * without its testing for them.
     */

    public static final long FREE = ThreadIds.NONE;
    public static final long FIFO = 1L << 62;
    private static final long RESERVED = 1L << 61;

    public abstract long get();

    public abstract boolean compareAndSet(long expected, long value);

    public abstract void setRelease(long value);

    @Override
    public final boolean tryAcquire(Mode mode, @Nullable Waiter waiter) {
        long me = ThreadIds.current();
        for (long word = get(); (word & ThreadIds.MASK) == ThreadIds.NONE; word = get()) {
            if (compareAndSet(word, (word & FIFO) | me)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public final boolean isFree() {
        return holder(Mode.EXCLUSIVE) == ThreadIds.NONE;
    }

    @Override
    public final void reserve() {
        compareAndSet(FREE, RESERVED);
    }

    @Override
    public final long holder(Mode mode) {
        return get() & ThreadIds.MASK;
    }

    /** The answer to a thread that would wait for itself. */
    public static IllegalStateException alreadyHeld(String lock) {
        return new IllegalStateException(ThreadIds.currentName() + " already holds this " + lock
                + ", which is not reentrant; use ReentrantParkingLock to nest");
    }

    /** The answer to a thread that acts as the holder, and is not. */
    public static IllegalMonitorStateException notHeld(String action, String lock, long holder) {
        return new IllegalMonitorStateException(ThreadIds.currentName() + " cannot " + action
                + ": it does not hold this " + lock + ", which is " + describeState(holder));
    }

    public static String describeState(long holder) {
        return holder == ThreadIds.NONE ? "unlocked" : "locked by " + ThreadIds.describe(holder);
    }
}
