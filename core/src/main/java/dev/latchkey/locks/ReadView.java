package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.Serial;

/** The read lock of a {@link ParkingReadWriteLock}. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class ReadView extends AbstractLock implements ParkingReadWriteLock.ReadLock {
    final ReadWriteProtocol protocol;

    ReadView(ReadWriteProtocol protocol) {
        this.protocol = protocol;
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        protocol.lockRead();
    }

    @Override
    public void unlock() {
        if (!protocol.unlockRead(ThreadIds.current())) {
            throw ReadWriteText.notHeld(this);
        }
    }

    @Override
    boolean isKnownToBeHeld() {
        return protocol.readHolds(ThreadIds.current()) > 0;
    }

    @Override
    boolean tryInTurn() {
        return protocol.tryLock(Mode.READ, false);
    }

    @Override
    boolean tryBarging() {
        return protocol.tryLock(Mode.READ, true);
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) {
        return protocol.acquireContended(Mode.READ, deadline, interruptible);
    }

    @Override
    Object whole() {
        return protocol.subject();
    }

    @Override
    String name() {
        return protocol.describe(Mode.READ);
    }

    @Override
    public String toString() {
        return name() + " of " + whole();
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.partOf(whole(), SerialForm.READ_LOCK);
    }
}
