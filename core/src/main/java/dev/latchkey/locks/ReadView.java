package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;

/** The read lock of a {@link ParkingReadWriteLock}. */
final class ReadView extends ReadWriteView implements ParkingReadWriteLock.ReadLock {
    @Serial
    private static final long serialVersionUID = 1;

    ReadView(ReadWriteProtocol protocol) {
        super(protocol);
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!protocol.tryReadFast(ThreadIds.current())) {
            lockOutOfLine();
        }
    }

    @Override
    public void unlock() {
        if (!protocol.unlockRead(ThreadIds.current())) {
            throw ReadWriteText.notHeld(this);
        }
    }

    @Override
    public String toString() {
        return name() + " of a " + Names.kind(whole().getClass()) + "[Read locks = " + protocol.readHoldsOfAll() + "]";
    }

    @Override
    Mode mode() {
        return Mode.READ;
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.viewOf(whole(), SerialForm.READ_LOCK, this);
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
