package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.Serial;

/** The write lock of a {@link ParkingReadWriteLock}. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class WriteView extends ExclusiveLock implements ParkingReadWriteLock.WriteLock {
    final ReadWriteProtocol protocol;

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
        return protocol.holder(Mode.READ); // Only a writer keeps a reader out.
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
    boolean tryInTurn() {
        return protocol.tryLock(Mode.EXCLUSIVE, false);
    }

    @Override
    boolean tryBarging() {
        return protocol.tryLock(Mode.EXCLUSIVE, true);
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) {
        return protocol.acquireContended(Mode.EXCLUSIVE, deadline, interruptible);
    }

    @Override
    Object whole() {
        return protocol.subject();
    }

    @Override
    String name() {
        return protocol.describe(Mode.EXCLUSIVE);
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(whole(), SerialForm.WRITE_LOCK);
    }
}
