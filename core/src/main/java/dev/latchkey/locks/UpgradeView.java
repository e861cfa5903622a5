package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The upgrade lock of a {@link ParkingReadWriteLock}. */
final class UpgradeView extends AbstractLock implements Serializable {
    @Serial
    private static final long serialVersionUID = 1;

    /** The stream has no fields, though the protocol is not transient, so that tools which go by fields keep it. */
    @Serial
    @SuppressWarnings("UnusedVariable")
    private static final ObjectStreamField[] serialPersistentFields = {};

    /** Plain: set once, before its lock shares this object. */
    @SuppressWarnings("serial")
    ReadWriteProtocol protocol;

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
    boolean tryAsNewcomer() {
        return protocol.tryTake(Mode.UPGRADE, Standing.NEWCOMER);
    }

    @Override
    boolean tryInTurn() {
        return protocol.tryTake(Mode.UPGRADE, Standing.TRY);
    }

    @Override
    boolean tryBarging() {
        return protocol.tryTake(Mode.UPGRADE, Standing.BARGING);
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
        return protocol.acquireContended(Mode.UPGRADE, deadline, interruptible);
    }

    @Override
    Object whole() {
        return protocol.subject();
    }

    @Override
    String kind() {
        return ReadWriteProtocol.describe(Mode.UPGRADE);
    }

    @Override
    public String toString() {
        return name() + " of " + ((ParkingReadWriteLock) whole()).describe();
    }

    @Override
    @Nullable
    String givenName() {
        return protocol.name();
    }

    @Override
    Mode mode() {
        return Mode.UPGRADE;
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.viewOf(whole(), SerialForm.UPGRADE_LOCK, this);
    }

    @Serial
    private void writeObject(ObjectOutputStream out) throws IOException {
        SerialForm.writeView(out, whole());
    }

    @Serial
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        SerialForm.readView(in);
    }
}
