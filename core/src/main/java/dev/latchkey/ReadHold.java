package dev.latchkey;

import dev.latchkey.locks.ParkingReadWriteLock;
import org.jspecify.annotations.Nullable;

/** The guard of a plain read. */
final class ReadHold<T extends @Nullable Object> extends RwHold<T> implements ReadGuard<T> {
    ReadHold(RwLock<T> rwLock) {
        super(rwLock);
    }

    @Override
    public void close() {
        release(); // One call and no more; see AbstractGuard.
    }

    private void release() {
        if (needsRelease()) {
            if (thread != Thread.currentThread() && rwLock.lock() instanceof ParkingReadWriteLock) {
                throw foreign("close", thread);
            }
            if (Releases.APART) {
                Releases.read(rwLock);
            } else {
                rwLock.unlockRead();
            }
            state = CLOSED;
        }
    }
}
