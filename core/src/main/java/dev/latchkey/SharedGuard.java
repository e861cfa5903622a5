package dev.latchkey;

import dev.latchkey.locks.ParkingReadWriteLock;
import org.jspecify.annotations.Nullable;

/** The guard of a plain read. */
final class SharedGuard<T extends @Nullable Object> extends RwGuard<T> implements ReadGuard<T> {
    SharedGuard(RwLock<T> rwLock) {
        super(rwLock);
    }

    @Override
    public void close() {
        if (needsRelease()) {
            if (rwLock.lock instanceof ParkingReadWriteLock) {
                requireOwnThread("close");
            }
            rwLock.unlockRead();
            markClosed();
        }
    }
}
