package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serial;
import org.jspecify.annotations.Nullable;

/** The write lock of a {@link ParkingReadWriteLock}. */
sealed class WriteView extends ExclusiveLock implements ParkingReadWriteLock.WriteLock permits OwnerKeepingWriteView {
    @Serial
    private static final long serialVersionUID = 1;

    /** The stream has no fields, though the protocol is not transient, so that tools which go by fields keep it. */
    @Serial
    @SuppressWarnings("UnusedVariable")
    private static final ObjectStreamField[] serialPersistentFields = {};

    /** Plain: set once, before its lock shares this object. */
    @SuppressWarnings("serial")
    ReadWriteProtocol protocol;

    WriteView(ReadWriteProtocol protocol) {
        this.protocol = protocol;
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        protocol.lockWrite();
    }

    @Override
    public void unlock() {
        if (!protocol.unlockWrite()) {
            throw notHeld("unlock");
        }
    }

    @Override
    public boolean isHeldByCurrentThread() {
        return getHoldCount() > 0;
    }

    @Override
    public int getHoldCount() {
        return protocol.writeHolds(ThreadIds.current());
    }

    @Override
    long holder() {
        return protocol.writer();
    }

    @Override
    void releaseDuring(Runnable sleep) {
        protocol.releaseDuring(sleep);
    }

    @Override
    WaitQueue makeQueue() {
        return protocol.makeQueue();
    }

    @Override
    boolean timedWaitIsFutile() {
        return protocol.isPlainReader();
    }

    @Override
    boolean tryAsNewcomer() {
        return protocol.tryTake(Mode.EXCLUSIVE, Standing.NEWCOMER);
    }

    @Override
    boolean tryInTurn() {
        return protocol.tryTake(Mode.EXCLUSIVE, Standing.TRY);
    }

    @Override
    boolean tryBarging() {
        return protocol.tryTake(Mode.EXCLUSIVE, Standing.BARGING);
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
        return protocol.acquireContended(Mode.EXCLUSIVE, deadline, interruptible);
    }

    @Override
    Object whole() {
        return protocol.subject();
    }

    @Override
    String kind() {
        return ReadWriteProtocol.describe(Mode.EXCLUSIVE);
    }

    @Override
    @Nullable
    String givenName() {
        return protocol.name();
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
