package dev.latchkey.locks;

import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.ThreadIds;
import java.io.Serial;

/** The write lock of a {@link ParkingReadWriteLock}. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class WriteView extends ExclusiveLock implements ParkingReadWriteLock.WriteLock {
    private final ParkingReadWriteLock lock;

    WriteView(ParkingReadWriteLock lock) {
        this.lock = lock;
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (lock.hasQueue() || !lock.tryWriteFast()) {
            lockOutOfLine();
        }
    }

    @Override
    void lockSlowly() {
        if (!lock.tryWritePatiently()) {
            acquireContended(Deadline.NEVER, false);
        }
    }

    @Override
    boolean tryBarging() {
        return lock.tryWrite(true);
    }

    @Override
    Object whole() {
        return lock;
    }

    @Override
    public void unlock() {
        requireHeld("unlock");
        if (--lock.writeHolds == 0) {
            lock.release(ReadWriteState.WRITE);
        }
    }

    @Override
    public boolean isHeldByCurrentThread() {
        return lock.isWriteLockedByCurrentThread();
    }

    @Override
    public int getHoldCount() {
        return lock.getWriteHoldCount();
    }

    @Override
    boolean tryInTurn() {
        return lock.tryWrite(false);
    }

    @Override
    boolean tryWhileSpinning() {
        return lock.tryWritePatiently();
    }

    @Override
    boolean isWorthSpinning() {
        return lock.isWorthSpinning();
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) {
        return lock.acquireContended(this, ReadWriteQueues.Mode.WRITE, deadline, interruptible);
    }

    @Override
    boolean timedWaitIsFutile() {
        return lock.isPlainReader();
    }

    @Override
    Reentry newReentry() {
        return lock.newReentry();
    }

    @Override
    long holder() {
        return lock.isWriteLocked() ? lock.owner() : ThreadIds.NONE;
    }

    @Override
    String name() {
        return "write lock";
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(lock, SerialForm.WRITE_LOCK);
    }
}
