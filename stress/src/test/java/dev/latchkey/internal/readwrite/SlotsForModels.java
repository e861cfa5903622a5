package dev.latchkey.internal.readwrite;

import dev.latchkey.locks.ParkingReadWriteLock;

/** Lets the model checks start from a lock whose readers have slots, as a busy one's do. */
public final class SlotsForModels {
    private SlotsForModels() {}

    public static ParkingReadWriteLock withOpenSlots(ParkingReadWriteLock lock) {
        try {
            var method = ParkingReadWriteLock.class.getDeclaredMethod("protocol");
            method.setAccessible(true);
            ReadWriteState protocol = (ReadWriteState) method.invoke(lock);
            protocol.slots = ReaderSlots.create();
            protocol.state = protocol.state | ReadWriteState.OPEN | ReadWriteState.USED;
            return lock;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("protocol", e);
        }
    }
}
