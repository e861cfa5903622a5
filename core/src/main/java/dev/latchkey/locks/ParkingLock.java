package dev.latchkey.locks;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.latchkey.internal.access.LockAccess;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The default exclusive lock: 32 bytes, and one atomic instruction for an uncontended lock and unlock. It is not
 * reentrant.
 *
 * <pre>{@code
 * Lock lock = new ParkingLock();
 * lock.lock();
 * try {
 *     System.out.println("one thread at a time");
 * } finally {
 *     lock.unlock();
 * }
 * }</pre>
 *
 * <p>A thread that finds the lock held spins for some microseconds, in which it claims a turn, and then sleeps. Running
 * threads may overtake sleeping ones, which keeps throughput high, but a waiter that has been first in line for about a
 * millisecond is served next, if it runs within 10 ms. If holds have lasted only microseconds, one that has been woken
 * but has no core yet may be overtaken until it runs, for up to 4 ms.
 *
 * <p>A release happens-before the next acquisition, and that is all: see {@link RawLock#tryLock()}. Code that was
 * written for {@link ReentrantLock} should use {@link ReentrantParkingLock}.
 *
 * <p>A deserialized lock is unlocked, and as fair as the original.
 */
@SuppressWarnings("serial") // Written as a SerialForm.
public sealed class ParkingLock extends AbstractParkingLock implements Serializable
        permits PaddedParkingLock, MutexView {
    static {
        LockAccess.install(new Access());
    }

    /** Creates a lock that is eventually fair. */
    public ParkingLock() {
        this(false);
    }

    /** Creates a lock that, if {@code fair}, serves waiters strictly in order of arrival, at a cost in throughput. */
    public ParkingLock(boolean fair) {
        super(fair);
    }

    /** Creates a lock whose word has a cache line to itself, for an array of busy locks. It takes some 580 bytes. */
    public static ParkingLock padded() {
        return new PaddedParkingLock();
    }

    /**
     * Gives the lock a name for its {@code toString()}, errors, reports, events and metrics, and returns it. A later
     * call renames. The name is not serialized.
     *
     * @throws IllegalArgumentException if the name is blank or has a control character
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public ParkingLock named(String name) {
        makeQueue().observer.rename(name);
        return this;
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!tryFree()) {
            lockOutOfLine();
        }
    }

    @Override
    public void unlock() {
        requireHeldToUnlock();
        release();
    }

    @Override
    void store(long free) {
        // The next holder's compare-and-set reads this store, which gives happens-before. The read of wakeWanted may
        // pass it; the first waiter's timer covers that.
        setWordRelease(free);
    }

    @Override
    final boolean passHold(long from, long to) {
        if (fastHolder == from) {
            fastHolder = 0;
        }
        boolean passed = super.passHold(from, to);
        notePassed();
        return passed;
    }

    @Override
    String kind() {
        return "ParkingLock";
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PARKING, fair);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw SerialForm.required();
    }
}
