package dev.latchkey.internal.readwrite;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.locks.ParkingReadWriteLock;

/** Steers where a lock records its reads, which otherwise depends on how its readers happen to meet. */
public final class ReadPlaces {
    public enum Place {
        SOLO,
        SLOT,
        CROWD
    }

    private ReadPlaces() {}

    /** Runs {@code read} so that a first hold goes to {@code place}, as far as the lock's other holds allow. */
    public static void steer(ReadWriteProtocol lock, Place place, Runnable read) {
        if (place == Place.SOLO || lock.isWriteLocked()) {
            read.run();
        } else if (place == Place.SLOT) {
            openSlots(lock);
            read.run();
        } else {
            long before = ReadWriteState.STATE.getAndUpdate(
                    lock, state -> (state | ReadWriteState.SOLO) & ~ReadWriteState.OPEN);
            read.run();
            if ((before & ReadWriteState.SOLO) == 0) {
                ReadWriteState.STATE.getAndAdd(lock, -ReadWriteState.SOLO);
            }
        }
    }

    public static void openSlots(ReadWriteProtocol lock) {
        if (lock.slots == null) {
            lock.slots = ReaderSlots.create();
        }
        ReadWriteState.STATE.getAndUpdate(lock, state -> state | ReadWriteState.OPEN | ReadWriteState.USED);
    }

    public static boolean slotsAreOpen(ReadWriteProtocol lock) {
        return (lock.state & ReadWriteState.OPEN) != 0;
    }

    /** Sets the count of each mode that the caller holds once. Its read is in the solo place. */
    public static void setHolds(ReadWriteProtocol lock, int holds) {
        lock.soloReentries = lock.soloReader == ThreadIds.NONE ? 0 : holds - 1;
        lock.writeHolds *= holds;
        lock.upgradeHolds *= holds;
    }

    public static ReadWriteProtocol of(ParkingReadWriteLock lock) {
        try {
            var method = ParkingReadWriteLock.class.getDeclaredMethod("protocol");
            method.setAccessible(true);
            return (ReadWriteProtocol) method.invoke(lock);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("protocol", e);
        }
    }
}
