package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.Serial;
import java.io.Serializable;

/** The upgrade lock of a {@link ParkingReadWriteLock}. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class UpgradeView extends AbstractLock implements Serializable {
    final ReadWriteProtocol protocol;

    UpgradeView(ReadWriteProtocol protocol) {
        this.protocol = protocol;
    }

    @Override
    public void unlock() {
        if (!protocol.unlockUpgrade()) {
            throw ReadWriteText.notHeld(this);
        }
    }

    @Override
    boolean isKnownToBeHeld() {
        return protocol.upgradeHolds(ThreadIds.current()) > 0;
    }

    @Override
    boolean timedWaitIsFutile() {
        return protocol.isPlainReader();
    }

    @Override
    boolean tryInTurn() {
        return protocol.tryLock(Mode.UPGRADE, false);
    }

    @Override
    boolean tryBarging() {
        return protocol.tryLock(Mode.UPGRADE, true);
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) {
        return protocol.acquireContended(Mode.UPGRADE, deadline, interruptible);
    }

    @Override
    Object whole() {
        return protocol.subject();
    }

    @Override
    String name() {
        return protocol.describe(Mode.UPGRADE);
    }

    @Override
    public String toString() {
        return name() + " of " + whole();
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(whole(), SerialForm.UPGRADE_LOCK);
    }
}
