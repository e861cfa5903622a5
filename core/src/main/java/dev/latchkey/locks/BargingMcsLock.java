package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.relax.Relax;

/**
 * A spinning lock with a flag in front of an MCS queue. Waiters spin on their own nodes, and only the first of them
 * races newcomers for the flag. It is neither reentrant nor fair.
 *
 * <pre>{@code
 * Mutex<long[]> total = Mutex.of(new long[1], new BargingMcsLock());
 * total.run(cell -> cell[0]++);
 * }</pre>
 *
 * <p>Uncontended it costs what a {@link SpinLock} does, and unlike a FIFO lock it does not wait for a thread that is
 * not running. The timed and interruptible forms poll the flag and keep no place.
 */
public final class BargingMcsLock extends McsQueue {
    /** Creates a lock that waits with {@link Relax#ADAPTIVE}. */
    public BargingMcsLock() {
        this(Relax.ADAPTIVE);
    }

    /** Creates a lock that waits with {@code relax}. */
    public BargingMcsLock(Relax relax) {
        super(relax);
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
        requireHeldToUnlock();
        release();
    }

    @Override
    void acquire(Relax relax) {
        McsLock.Node node = new McsLock.Node();
        Throwable failure = joinAndWait(node, relax);
        try {
            if (failure != null) {
                throw Throwables.rethrow(failure);
            }
            if (!tryWord()) {
                Polling.acquire(this, relax);
            }
        } finally {
            leave(node);
        }
    }

    @Override
    void reacquire() {
        Polling.acquire(this, Relax.ADAPTIVE); // Queueing would need a node.
    }

    @Override
    void release() {
        setWordRelease(FREE);
    }
}
