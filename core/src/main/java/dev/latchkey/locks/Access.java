package dev.latchkey.locks;

import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/** What this package lets the rest of the library do. */
final class Access extends LockAccess {
    @Override
    public Lock viewOf(LockWord queue) {
        return new MutexView(queue);
    }

    @Override
    public @Nullable WaitQueue queueOf(Object lock) {
        if (lock instanceof ParkingReadWriteLock whole) {
            return whole.protocol().makeQueue();
        }
        return lock instanceof ExclusiveLock exclusive ? exclusive.makeQueue() : null;
    }

    @Override
    public @Nullable ReadWriteProtocol protocolOf(Object lock) {
        return lock instanceof ParkingReadWriteLock whole
                        && !whole.isSubclassed()
                        && whole.readLock() instanceof ReadView view
                ? view.protocol // A mock has the class, but no fields.
                : null;
    }

    @Override
    public boolean passHold(Object lock, long from, long to) {
        if (lock instanceof ExclusiveLock exclusive) {
            return exclusive.passHold(from, to);
        }
        throw cannotDetach(Names.kind(lock.getClass()));
    }

    static UnsupportedOperationException cannotDetach(String lock) {
        return new UnsupportedOperationException(
                "A hold of this " + lock
                        + " cannot be detached from its thread; use a Mutex over a ParkingLock, as by default, or over a spinning lock");
    }
}
