package dev.latchkey.locks;

import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;

/** The upgrade lock of a {@link ParkingReadWriteLock}. */
final class UpgradeView extends ReadWriteView implements Serializable {
    @Serial
    private static final long serialVersionUID = 1;

    UpgradeView(ReadWriteProtocol protocol) {
        super(protocol);
    }

    @Override
    public void unlock() {
        if (!protocol.unlockUpgrade()) {
            throw ReadWriteText.notHeld(this);
        }
    }

    @Override
    public String toString() {
        return name() + " of " + ((ParkingReadWriteLock) whole()).describe();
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
