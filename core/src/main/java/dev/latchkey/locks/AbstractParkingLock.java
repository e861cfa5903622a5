package dev.latchkey.locks;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Engine;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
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
    /* The fast paths alone. LockWord has the states of the word, and WaitQueue everything about waiting. */

    private static final AtomicReferenceFieldUpdater<AbstractParkingLock, @Nullable LockWord> QUEUE =
            AtomicReferenceFieldUpdater.newUpdater(AbstractParkingLock.class, LockWord.class, "queue");

    static {
        Handles.initialize(lookup(), Standing.class, Mode.class);
    }

    /** Null until the lock is first contended. */
    volatile @Nullable LockWord queue;

    /** Plain: set once, before a fence that does what a final field would. Exclusion does not depend on it. */
    boolean fair;

    /**
     * A copy of the holder's id, if the fast path took the lock and the id fits; otherwise zero. Reading the word so
     * soon after the compare-and-set stalls some processors for longer than the rest takes. Plain: it is written only
     * under the lock, and cleared before each release, so a thread finds its own id here only while it is the holder.
     */
    int fastHolder;

    // The flags of Lockable.
    private volatile boolean turnClaimed;
    private volatile boolean wakeWanted;
    private byte passesLeft;

    /**
     * For the deserialization of a subclass of {@link ReentrantParkingLock}, which needs a constructor that it can
     * reach.
     */
    protected AbstractParkingLock() {}

    AbstractParkingLock(boolean fair) {
        if (fair) {
            makeFair();
        }
    }

    /**
     * It leaves the word alone, where a store that came late, on a lock published through a race, could erase a hold.
     */
    final void makeFair() {
        fair = true;
        VarHandle.releaseFence();
    }

    /** Returns whether the lock serves waiters strictly in order of arrival. */
    public boolean isFair() {
        return fair;
    }

    @Override
    final @Nullable WaitQueue queueIfMade() {
        return queue;
    }

    @Override
    final boolean isKnownToBeHeld() {
        long me = ThreadIds.current();
        return fastHolder == me || word() == me; // Not the public query, which a subclass may override.
    }

    /** The fast path. */
    final boolean tryFree() {
        if (Settings.TRACK_HOLDERS) {
            return makeQueue().tryTracked(Standing.NEWCOMER);
        }
        long me = ThreadIds.current();
        if (!compareAndSetWord(FREE, me)) {
            return false;
        }
        fastHolder = me == (int) me ? (int) me : 0;
        return true;
    }

    @Override
    final boolean tryAsNewcomer() {
        return tryTake(Standing.NEWCOMER);
    }

    @Override
    final boolean tryInTurn() {
        return tryTake(Standing.TRY);
    }

    boolean tryTake(Standing standing) {
        if (Settings.TRACK_HOLDERS) {
            return makeQueue().tryTracked(standing);
        }
        long seen = word();
        if ((seen & ThreadIds.MASK) != ThreadIds.NONE) {
            return false;
        }
        if (seen == FREE ? tryFree() : queue == null && compareAndSetWord(seen, ThreadIds.current())) {
            return true;
        }
        WaitQueue waiting = queue; // It may have reserved the word just now, which is no reason to fail.
        return waiting != null && waiting.tryTake(Mode.EXCLUSIVE, standing);
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
        refuseRelock();
        // A fair lock comes here even when it is free.
        return (fair && tryAsNewcomer()) || makeQueue().acquire(Mode.EXCLUSIVE, deadline, interruptible);
    }

    /** Ends the last hold, by storing {@code free} in the word. */
    abstract void store(long free);

    /** Releases the last hold. It reads nothing beyond the lock's own fields, unless a flag is set. */
    final void release() {
        long free = fair ? LockWord.RESERVED : turnClaimed ? LockWord.TURN : FREE;
        fastHolder = 0;
        store(free);
        int passes = passesLeft;
        if (passes != 0) {
            passesLeft = (byte) (passes - 1);
        }
        if (passes == 1 || wakeWanted) {
            try {
                VarHandle.acquireFence(); // Whoever set the plain count had seen the queue, and so must this thread.
                OutOfLine.run(WaitQueue.RELEASED, requireNonNull(queue));
            } catch (StackOverflowError e) {
                wakeWanted = true; // The lock is released. The next release or a waiter's timer will find that.
            }
        }
    }

    @Override
    public void forceUnlock() {
        if (holder() != ThreadIds.NONE) {
            notePassed();
            release();
        }
    }

    final void notePassed() {
        WaitQueue waiting = queue;
        if (waiting != null) {
            waiting.observer.passed();
        }
    }

    @Override
    void releaseDuring(Runnable sleep) {
        release();
        sleep.run();
    }

    @Override
    final LockWord makeQueue() {
        if (queue == null) {
            Engine.prepare();
            QUEUE.compareAndSet(this, null, new Line(this));
        }
        return requireNonNull(queue);
    }

    /** Static, since a tool that copies fields would leave out the reference of an inner class. */
    private static final class Line extends LockWord {
        private final AbstractParkingLock lock;

        Line(AbstractParkingLock lock) {
            super(lock.fair, lock instanceof ReentrantParkingLock);
            this.lock = lock;
        }

        @Override
        public long get() {
            return lock.word();
        }

        @Override
        public boolean compareAndSet(long expected, long value) {
            return lock.compareAndSetWord(expected, value);
        }

        @Override
        public boolean isTurnClaimed() {
            return lock.turnClaimed;
        }

        @Override
        public void setTurnClaimed(boolean claimed) {
            lock.turnClaimed = claimed;
        }

        @Override
        public boolean isWakeWanted() {
            return lock.wakeWanted;
        }

        @Override
        public void setWakeWanted(boolean wanted) {
            lock.wakeWanted = wanted;
        }

        @Override
        public void setPassesLeft(int passes) {
            lock.passesLeft = (byte) passes;
        }

        @Override
        public Object subject() {
            return lock;
        }

        @Override
        public String describe(Mode mode) {
            return lock.kind();
        }
    }
}
