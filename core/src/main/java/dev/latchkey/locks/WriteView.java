package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import org.jspecify.annotations.Nullable;

/** The write lock of a {@link ParkingReadWriteLock}. */
sealed class WriteView extends ReadWriteView implements ParkingReadWriteLock.WriteLock permits OwnerKeepingWriteView {
    @Serial
    private static final long serialVersionUID = 1;

    WriteView(ReadWriteProtocol protocol) {
        super(protocol);
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!protocol.tryWriteFast(ThreadIds.current())) {
            lockOutOfLine();
        }
    }

    @Override
    public void unlock() {
        if (!protocol.unlockWrite()) {
            throw notHeld("unlock");
        }
    }

    @Override
    public int getHoldCount() {
        return protocol.holds(Mode.EXCLUSIVE, ThreadIds.current());
    }

    @Override
    Mode mode() {
        return Mode.EXCLUSIVE;
    }

    @Override
    WaitQueue makeQueue() {
        return protocol.makeQueue();
    }

    @Nullable
    Thread recordedOwner() {
        return null;
    }

    @Override
    String describe() {
        return name() + " of a " + Names.kind(whole().getClass()) + describeAsJdk(recordedOwner());
    }

    /** Being private, this does not apply to the write lock of a subclassed lock. */
    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(whole(), SerialForm.WRITE_LOCK);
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
