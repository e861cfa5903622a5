package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaitQueue;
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

    private static final AtomicReferenceFieldUpdater<AbstractParkingLock, @Nullable WaitQueue> QUEUE =
            AtomicReferenceFieldUpdater.newUpdater(AbstractParkingLock.class, WaitQueue.class, "queue");

    /** Null until the lock is first contended. */
    volatile @Nullable WaitQueue queue;

    /** Plain: written under the lock, and read only to steer speed. */
    int releases;

    /**
     * For the deserialization of a subclass of {@link ReentrantParkingLock}, which needs a constructor that it can
     * reach.
     */
    protected AbstractParkingLock() {}

    AbstractParkingLock(boolean fair) {
        if (fair) {
            word = LockWord.FIFO;
        }
    }

    /** Returns whether the lock serves waiters strictly in order of arrival. */
    public boolean isFair() {
        return isFifo();
    }

    final boolean isFifo() {
        return (word() & LockWord.FIFO) != 0;
    }

    @Override
    final @Nullable String givenName() {
        WaitQueue waiting = queue;
        return waiting == null ? null : waiting.name();
    }

    @Override
    boolean tryInTurn() {
        WaitQueue waiting = queue;
        return (waiting == null || waiting.mayOvertake(waiting)) && tryIgnoringQueue();
    }

    final boolean tryIgnoringQueue() {
        long me = ThreadIds.current();
        for (long seen = word(); (seen & ThreadIds.MASK) == ThreadIds.NONE; seen = word()) {
            if (compareAndSetWord(seen, (seen & LockWord.FIFO) | me)) {
                return true;
            }
        }
        return false;
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) {
        refuseRelock();
        // A FIFO lock comes here even when it is free. Any other does not look again before its first pause: slipping
        // in between another's release and next acquisition sets the two threads trading the cache line.
        return (isFifo() && tryInTurn()) || makeQueue().acquire(Mode.EXCLUSIVE, deadline, interruptible);
    }

    /** Releases the last hold. {@code held} is what the word says. */
    abstract void release(long held);

    /** Follows the store that frees the lock. */
    final void wakeWaiter(int count) {
        WaitQueue waiting = queue;
        if (waiting != null) {
            waiting.released(count);
        }
    }

    @Override
    public void forceUnlock() {
        if (isLocked()) {
            release(word());
        }
    }

    @Override
    void releaseDuring(Runnable sleep) {
        release(word());
        sleep.run();
    }

    @Override
    final WaitQueue makeQueue() {
        if (queue == null) {
            QUEUE.compareAndSet(
                    this, null, new WaitQueue(new Word(this), isFifo(), this instanceof ReentrantParkingLock));
        }
        return requireNonNull(queue);
    }

    /** Static, since a tool that copies fields would leave out the reference of an inner class. */
    private static final class Word extends LockWord {
        private final AbstractParkingLock lock;

        Word(AbstractParkingLock lock) {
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
        public void setRelease(long value) {
            lock.setWordRelease(value);
        }

        @Override
        public int releases() {
            return lock.releases;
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
