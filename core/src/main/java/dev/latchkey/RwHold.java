package dev.latchkey;

import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/** What the three guards of an {@link RwLock} share. */
abstract class RwHold<T extends @Nullable Object> extends AbstractGuard {
    final RwLock<T> rwLock;
    final Thread thread = Thread.currentThread();

    RwHold(RwLock<T> rwLock) {
        this.rwLock = rwLock;
    }

    public T get() {
        requireOpen();
        return rwLock.value;
    }

    @Override
    final @Nullable Object peek() {
        return rwLock.value;
    }

    /** For the cases where the lock would take a foreign thread's call for one about that thread's own holds. */
    final void requireOwnThread(String operation) {
        if (thread != Thread.currentThread()) {
            throw foreign(operation, thread);
        }
    }

    /** Takes the read lock before giving up {@code held}, so that no writer gets in between. */
    final ReadGuard<T> downgradeFrom(Lock held) {
        requireOpen();
        requireOwnThread("downgrade");
        ReadGuard<T> guard = new ReadHold<>(rwLock);
        if (!rwLock.lock().readLock().tryLock()) {
            throw rwLock.unsupported("downgrade");
        }
        try {
            held.unlock();
        } catch (IllegalMonitorStateException releasedBehindTheGuard) {
            rwLock.unlockRead();
            throw releasedBehindTheGuard;
        }
        state = CLOSED;
        return guard;
    }
}
