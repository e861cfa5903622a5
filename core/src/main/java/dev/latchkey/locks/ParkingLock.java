package dev.latchkey.locks;

import dev.latchkey.internal.ThreadIds;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The default exclusive lock: 24 bytes, and one atomic instruction for an uncontended lock and unlock. It is not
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
 * <p>A thread that finds the lock held spins briefly and then sleeps. Running threads may overtake sleeping ones, which
 * keeps throughput high, but a waiter that has been first in line for about a millisecond is served next.
 *
 * <p>A release happens-before the next acquisition, and that is all: see {@link RawLock#tryLock()}. Code that was
 * written for {@link ReentrantLock} should use {@link ReentrantParkingLock}.
 *
 * <p>A deserialized lock is unlocked, and as fair as the original.
 */
@SuppressWarnings("serial") // Written as a SerialForm.
public sealed class ParkingLock extends AbstractParkingLock implements Serializable permits PaddedParkingLock {
    /** Creates a lock that is eventually fair. */
    public ParkingLock() {
        this(false);
    }

    /** Creates a lock that, if {@code fair}, serves waiters strictly in order of arrival, at a cost in throughput. */
    public ParkingLock(boolean fair) {
        super(fair);
    }

    /** Creates a lock whose word has a cache line to itself, for an array of busy locks. It takes some 550 bytes. */
    public static ParkingLock padded() {
        return new PaddedParkingLock();
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!compareAndSetWord(FREE, ThreadIds.current())) {
            lockOutOfLine();
        }
    }

    @Override
    public void unlock() {
        if (word() == ThreadIds.current()) {
            release();
        } else {
            requireHeld("unlock");
            releaseInAnyMode();
        }
    }

    @Override
    boolean isFenced() {
        return false;
    }

    @Override
    String name() {
        return "ParkingLock";
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PARKING, isFair());
    }

    @Serial
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw SerialForm.required();
    }
}
