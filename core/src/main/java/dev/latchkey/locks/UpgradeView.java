package dev.latchkey.locks;

import java.io.Serial;
import java.io.Serializable;

/** The upgrade lock of a {@link ParkingReadWriteLock}. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class UpgradeView extends AbstractLock implements Serializable {
    private final ParkingReadWriteLock lock;

    UpgradeView(ParkingReadWriteLock lock) {
        this.lock = lock;
    }

    @Override
    boolean tryBarging() {
        return lock.tryUpgrade(true);
    }

    @Override
    boolean isKnownToBeHeld() {
        return lock.isOwner() && lock.upgradeHolds > 0;
    }

    @Override
    Object whole() {
        return lock;
    }

    @Override
    public void unlock() {
        if (!isKnownToBeHeld()) {
            throw ReadWriteText.notHeld(this);
        }
        if (--lock.upgradeHolds == 0) {
            lock.release(ReadWriteState.UPGRADE);
        }
    }

    @Override
    boolean tryInTurn() {
        return lock.tryUpgrade(false);
    }

    @Override
    boolean isWorthSpinning() {
        return lock.isWorthSpinning();
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) {
        return lock.acquireContended(this, ReadWriteQueues.Mode.UPGRADE, deadline, interruptible);
    }

    @Override
    boolean timedWaitIsFutile() {
        return lock.isPlainReader();
    }

    @Override
    String name() {
        return "upgrade lock";
    }

    @Override
    public String toString() {
        return name() + " of " + lock;
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(lock, SerialForm.UPGRADE_LOCK);
    }
}
