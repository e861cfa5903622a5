package dev.latchkey.locks;

import dev.latchkey.internal.ThreadIds;

/** Lets the model checks reach the table of reader slots. */
public final class SlotsForModels {
    private SlotsForModels() {}

    /** Leaves the lock as it would be had another thread in the group of {@code thread} read and left. */
    public static void markGroup(ParkingReadWriteLock lock, long thread) {
        ReadWriteState.STATE.getAndBitwiseOr(lock, ReadWriteState.groupBit(thread));
    }

    /** Reads by the slow path, as a thread does whose slot is taken. */
    public static void lockSpilled(ParkingReadWriteLock lock) {
        int slot = ReaderSlots.slot(ThreadIds.current(), lock.id);
        boolean claimed = ReaderSlots.claim(slot, -1);
        lock.readLock().lock();
        if (claimed) {
            ReaderSlots.vacate(slot);
        }
    }
}
