package dev.latchkey.locks;

import dev.latchkey.internal.QueuedWaiter;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.ThreadIds;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The algorithm of {@link ParkingLock} and {@link ReentrantParkingLock}.
 *
 * <p>It is public only because the compiler infers it for an expression that mixes its subclasses. Declare a {@link
 * RawLock} instead:
 *
 * <pre>{@code
 * List<RawLock> locks = List.of(new ParkingLock(), new ReentrantParkingLock());
 * }</pre>
 */
public abstract sealed class AbstractParkingLock extends OwnedLock permits ParkingLock, ReentrantParkingLock {
    /*
     * State is the word and a queue of Turns.
     *
     *     word               meaning
     *     FREE               anyone may take it
     *     RESERVED           free, but kept for the head, which is overdue
     *     id                 held
     *     FIFO [| RESERVED]  free, and kept for the head (only a barging try may overtake, and not if RESERVED)
     *     FIFO | id          held
     *
     * "Kept for the head" means nothing while the queue is empty. A free word changes only by compare-and-set, and a
     * held word only by its holder's store: waiters never write it. That is what lets a release be a store. A FIFO lock
     * never shows FREE or a bare id, so it drops out of the fast paths without their testing for it.
     *
     * The lock is never handed to a thread. A release frees the word and wakes the head, which competes for it like
     * anyone else, so there is no grant that could race with a waiter giving up. Fairness is the releaser's choice of
     * RESERVED once the head has waited too long (the eventual fairness of WebKit's and parking_lot's locks).
     *
     * No wake-up is lost. Only the head attempts, and a waiter becomes the head in one of three ways:
     *
     * - It joins an empty queue. It then publishes itself and reads the word, while a releaser writes the word and
     *   reads the head. With a fenced release one sees the other. Without, both may miss; see Waiter for the timer that
     *   covers this, and the same race each time the head arms again.
     * - The head before it acquired. That thread wrote the head field, so its release reads the new head. If that
     *   waiter is asleep without a timer, it armed before it saw that it was not the head, so the release sees it
     *   armed. The same holds for a waiter that the holder moved here from a condition.
     * - The head before it gave up, and woke it on the way out.
     */

    private static final long FIFO = 1L << 62;
    static final long RESERVED = 1L << 61;

    private volatile @Nullable Turn head;

    AbstractParkingLock(boolean fair) {
        if (fair) {
            super.setWord(FIFO);
            VarHandle.releaseFence(); // Keeps the store from landing on a racily published lock that is in use.
        }
    }

    /** Whether releases are volatile stores, which makes the lock sequentially consistent. */
    abstract boolean isFenced();

    /** The holder's holds beyond the first. */
    int reentries() {
        return 0;
    }

    void setReentries(int reentries) {}

    /** Returns whether the lock serves waiters strictly in order of arrival. */
    public boolean isFair() {
        return (word() & FIFO) != 0;
    }

    /** Takes a free lock, unless it is kept for a waiter by one of the {@code respected} flags. */
    private boolean tryAcquire(long respected) {
        while (true) {
            long word = word();
            if ((word & ThreadIds.MASK) != ThreadIds.NONE || ((word & respected) != 0 && head != null)) {
                return false;
            }
            if (compareAndSetWord(word, (word & FIFO) | ThreadIds.current())) {
                return true;
            }
        }
    }

    @Override
    boolean tryInTurn() {
        return tryAcquire(FIFO | RESERVED);
    }

    /** Tries once, overtaking the waiters of a FIFO lock too, unless one is overdue. */
    final boolean tryOvertaking() {
        return tryAcquire(RESERVED);
    }

    @Override
    final boolean acquireContended(long deadline, boolean interruptible) {
        refuseRelock();
        // A lock comes here even when it is free, if it is FIFO or was kept for a waiter that has given up. Still, an
        // unfair one does not look again before its first pause, unless it may not wait: slipping in between another's
        // release and next acquisition sets the two threads trading the cache line.
        boolean fair = isFair();
        if ((fair || Regions.isInside()) && tryInTurn()) {
            return true;
        }
        Regions.checkWait(name());
        return (!fair && Spinning.acquire(this, deadline)) || new LockTurn(!fair).take(deadline, interruptible);
    }

    @Override
    final boolean isWorthSpinning() {
        Turn first = head;
        return first == null || !first.isOverdue();
    }

    /** Releases the last hold of an unfair lock. */
    final void release() {
        Turn first = head;
        store(first != null && first.countPass() ? RESERVED : FREE);
        wakeHead();
    }

    /** Releases the last hold, in either mode. */
    final void releaseInAnyMode() {
        if (isFair()) {
            Turn first = head;
            store(first != null && first.countPass() ? FIFO | RESERVED : FIFO);
            wakeHead();
        } else {
            release();
        }
    }

    private void store(long word) {
        if (isFenced()) {
            setWord(word);
        } else {
            // The next holder's compare-and-set reads this store, which gives happens-before. The load of the head
            // that follows may pass it; the head's timer covers that.
            setWordRelease(word);
        }
    }

    private void wakeHead() {
        Turn first = head;
        if (first != null) {
            first.wake();
        }
    }

    @Override
    public void forceUnlock() {
        if (isLocked()) {
            setReentries(0);
            releaseInAnyMode();
        }
    }

    @Override
    final Reentry newReentry() {
        return new ReturningTurn(reentries());
    }

    final boolean hasQueue() {
        return head != null;
    }

    final List<Thread> queuedThreads() {
        return QueuedWaiter.threads(this, () -> head);
    }

    private class LockTurn extends Turn {
        LockTurn(boolean hasJustSpun) {
            super(hasJustSpun);
        }

        @Override
        protected Object host() {
            return AbstractParkingLock.this;
        }

        @Override
        protected @Nullable QueuedWaiter head() {
            return head;
        }

        @Override
        protected void setHead(@Nullable QueuedWaiter waiter) {
            head = (Turn) waiter;
        }

        @Override
        protected boolean attempt() {
            return isHead() && tryAcquire(0);
        }

        @Override
        boolean tryFromOutside() {
            return tryInTurn();
        }

        @Override
        public String mode() {
            return "";
        }

        @Override
        protected long exclusiveHolder() {
            return holder();
        }

        @Override
        protected boolean mayBeMissed() {
            return !isFenced() && isHead();
        }

        @Override
        boolean lastChance() {
            // A try may have failed because the free lock was kept for this waiter, and its caller may count on there
            // being a next holder.
            return reachedHead() && (word() & RESERVED) != 0 && tryAcquire(0);
        }

        @Override
        void passOn(boolean acquired) {
            if (!acquired) {
                wakeHead();
            }
        }
    }

    /** A signal moves the sleeping thread straight into the queue, so it wakes only once the lock is free. */
    private final class ReturningTurn extends LockTurn implements Reentry {
        private final int savedReentries;

        ReturningTurn(int savedReentries) {
            super(false);
            this.savedReentries = savedReentries;
            arm();
        }

        @Override
        public void leave() {
            setReentries(0);
            releaseInAnyMode();
        }

        @Override
        public void invite() {
            join();
        }

        @Override
        public void reenter(boolean invited) {
            try {
                retake(invited);
            } finally {
                setReentries(savedReentries);
            }
        }
    }
}
