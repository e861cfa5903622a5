package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.relax.Relax;

/**
 * A test and test-and-set lock. It is neither reentrant nor fair.
 *
 * <pre>{@code
 * Mutex<long[]> total = Mutex.of(new long[1], new SpinLock());
 * total.run(cell -> cell[0]++);
 * }</pre>
 *
 * <p>Nothing wakes a waiter, so after a long hold it may sleep on for up to a millisecond, and a busy thread can starve
 * the others. Prefer {@link ParkingLock} unless unlocking must never call into the scheduler.
 */
public sealed class SpinLock extends AbstractSpinLock permits PaddedSpinLock {
    /** Creates a lock that waits with {@link Relax#ADAPTIVE}. */
    public SpinLock() {
        this(Relax.ADAPTIVE);
    }

    /** Creates a lock that waits with {@code relax}. */
    public SpinLock(Relax relax) {
        super(relax);
    }

    /** Creates a lock whose word has a cache line to itself, for an array of busy locks. It takes some 570 bytes. */
    public static SpinLock padded() {
        return padded(Relax.ADAPTIVE);
    }

    /** Like {@link #padded()}, waiting with {@code relax}. */
    public static SpinLock padded(Relax relax) {
        return new PaddedSpinLock(relax);
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!compareAndSetWord(FREE, ThreadIds.current())) {
            lockOutOfLine();
        }
    }

    @Override
    boolean tryInTurn() {
        return tryWord();
    }

    @Override
    public void unlock() {
        if (word() != ThreadIds.current()) {
            throw notHeld("unlock");
        }
        release();
    }

    @Override
    void acquire(Relax relax) {
        Polling.acquire(this, relax);
    }

    @Override
    void release() {
        setWordRelease(FREE);
    }

    @Override
    String kind() {
        return "SpinLock";
    }
}
