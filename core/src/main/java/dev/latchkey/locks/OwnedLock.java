package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Misuse;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * An exclusive lock with a word that holds its holder's thread id, which makes owner checks free.
 *
 * <p>It is public only because the compiler infers it for an expression that mixes its subclasses. Declare a {@link
 * RawLock} instead:
 *
 * <pre>{@code
 * List<RawLock> locks = List.of(new ParkingLock(), new SpinLock());
 * }</pre>
 */
public abstract sealed class OwnedLock extends ExclusiveLock implements RawLock
        permits AbstractParkingLock, AbstractSpinLock {
    /*
     * Every access to the word goes through the methods below, so that a padded subclass can move it elsewhere by
     * overriding them. The bits outside ThreadIds.MASK belong to the algorithm.
     */

    static final long FREE = ThreadIds.NONE;

    private static final AtomicLongFieldUpdater<OwnedLock> WORD =
            AtomicLongFieldUpdater.newUpdater(OwnedLock.class, "word");

    volatile long word;

    OwnedLock() {}

    long word() {
        return word;
    }

    boolean compareAndSetWord(long expected, long value) {
        return WORD.compareAndSet(this, expected, value);
    }

    /** Orders the critical section before the store, but not the store before later loads. */
    void setWordRelease(long value) {
        try {
            WORD.lazySet(this, value);
        } catch (StackOverflowError e) {
            word = value; // Slower, but needs no call.
        }
    }

    @Override
    final long holder() {
        return word() & ThreadIds.MASK;
    }

    @Override
    public boolean isLocked() {
        return holder() != ThreadIds.NONE;
    }

    @Override
    public boolean isHeldByCurrentThread() {
        return holder() == ThreadIds.current();
    }

    /** Refuses a wait that could never end. */
    final void refuseRelock() {
        if (holder() == ThreadIds.current()) {
            throw Misuse.alreadyHeld(name());
        }
    }

    @Override
    boolean passHold(long from, long to) {
        long flags = word() & ~ThreadIds.MASK;
        return compareAndSetWord(flags | from, flags | to);
    }
}
