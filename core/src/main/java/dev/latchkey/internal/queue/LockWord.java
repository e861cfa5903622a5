package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;

/** The line of an exclusive lock, and the rules of its word. A subclass says where the word and its flags are. */
public abstract class LockWord extends WaitQueue {
    /*
     *     word        meaning
     *     FREE        anyone may take it
     *     TURN        free for anyone but a newcomer, since a spinning thread has claimed a turn
     *     RESERVED    free, but a taker has to ask the queue. A fair lock's releases always store this.
     *     an id       held by that thread
     *
     * A free word changes only by compare-and-set, and a held word only by its holder's store: waiters never write it.
     * That is what lets a release be a store. The fast path is a compare-and-set from FREE, so the other two free
     * states divert it without its testing for them.
     */

    public static final long FREE = ThreadIds.NONE;
    public static final long TURN = 1L << 61;
    public static final long RESERVED = 1L << 62;

    protected LockWord(boolean fair, boolean fenced) {
        super(fair, fenced);
    }

    public abstract long get();

    public abstract boolean compareAndSet(long expected, long value);

    @Override
    public final boolean tryTake(Mode mode, Standing standing) {
        for (long word = get(); (word & ThreadIds.MASK) == ThreadIds.NONE; word = get()) {
            if ((word == TURN && standing == Standing.NEWCOMER)
                    || ((word == RESERVED || hasToBeAsked()) && !admits(mode, standing))) {
                return false;
            }
            if (compareAndSet(word, ThreadIds.current())) {
                if (Settings.TRACK_HOLDERS) {
                    try {
                        observer.trackHolder();
                    } catch (Throwable noRoom) {
                        // The caller has the lock, and must return.
                    }
                }
                return true;
            }
        }
        return false;
    }

    /** Stands in for the fast path while holders are tracked, when a release goes deeper into the stack than usual. */
    public final boolean tryTracked(Standing standing) {
        StackRoom.reserve();
        return tryTake(Mode.EXCLUSIVE, standing);
    }

    @Override
    public final boolean looksFree(Mode mode) {
        return (get() & (ThreadIds.MASK | TURN)) == 0;
    }

    @Override
    public final boolean isFreeFor(Waiter waiter) {
        return holder(Mode.EXCLUSIVE) == ThreadIds.NONE;
    }

    @Override
    public final void reserve() {
        long word = get();
        if (word == FREE || word == TURN) {
            compareAndSet(word, RESERVED);
        }
    }

    @Override
    public final long holder(Mode mode) {
        return get() & ThreadIds.MASK;
    }
}
