package dev.latchkey.locks;

import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaitQueue;
import java.io.Serial;

/** A {@link ParkingLock} whose word and queue are those of a Mutex, for reports that promise a lock. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class MutexView extends ParkingLock {
    private final LockWord mutex;

    MutexView(WaitQueue queue) {
        this.queue = queue;
        this.mutex = (LockWord) queue.lock;
    }

    @Override
    long word() {
        return mutex.get();
    }

    @Override
    boolean compareAndSetWord(long expected, long value) {
        return mutex.compareAndSet(expected, value);
    }

    @Override
    void setWordRelease(long value) {
        mutex.setRelease(value);
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PARKING, false);
    }
}
