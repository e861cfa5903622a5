package dev.latchkey.locks;

import dev.latchkey.internal.Deadline;
import java.io.Serial;

/** The read lock of a {@link ParkingReadWriteLock}. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class ReadView extends AbstractLock implements ParkingReadWriteLock.ReadLock {
    private final ParkingReadWriteLock lock;

    ReadView(ParkingReadWriteLock lock) {
        this.lock = lock;
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!lock.tryReadFast()) {
            lockOutOfLine();
        }
    }

    @Override
    void lockSlowly() {
        if (!lock.tryReadPatiently()) {
            acquireContended(Deadline.NEVER, false);
        }
    }

    @Override
    boolean tryBarging() {
        return lock.tryRead(true);
    }

    @Override
    boolean isKnownToBeHeld() {
        return lock.readHolds() > 0;
    }

    @Override
    Object whole() {
        return lock;
    }

    @Override
    public void unlock() {
        lock.unlockRead();
    }

    @Override
    boolean tryInTurn() {
        return lock.tryRead(false);
    }

    @Override
    boolean tryWhileSpinning() {
        return lock.tryReadPatiently();
    }

    @Override
    boolean isWorthSpinning() {
        return lock.isWorthSpinning();
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) {
        return lock.acquireContended(this, ReadWriteQueues.Mode.READ, deadline, interruptible);
    }

    @Override
    String name() {
        return "read lock";
    }

    @Override
    public String toString() {
        return name() + " of " + lock;
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(lock, SerialForm.READ_LOCK);
    }
}
