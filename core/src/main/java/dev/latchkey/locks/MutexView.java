package dev.latchkey.locks;

import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaitQueue;
import java.io.Serial;

/** A {@link ParkingLock} whose word and queue are those of a Mutex, for reports that promise a lock. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class MutexView extends ParkingLock {
    private final LockWord mutex;

    MutexView(LockWord mutex) {
        this.queue = mutex;
        this.mutex = mutex;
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
    public void unlock() {
        fastHolder = 0; // The mutex may have ended that hold without this view.
        super.unlock();
    }

    @Override
    void store(long free) {
        mutex.compareAndSet(mutex.get(), free);
        WaitQueue.RELEASED.accept(mutex); // The flags that matter are the mutex's.
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PARKING, false);
    }
}
