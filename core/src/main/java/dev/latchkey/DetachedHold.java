package dev.latchkey;

import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The guard of a hold that belongs to no thread. */
final class DetachedHold<T extends @Nullable Object> extends AbstractGuard implements Guard<T> {
    private final Mutex<T> mutex;
    private final AtomicBoolean open = new AtomicBoolean();

    DetachedHold(Mutex<T> mutex) {
        this.mutex = mutex;
        ThreadIds.prepareForAnyThread();
        open.compareAndSet(false, true); // Links the call that close makes, since linking allocates.
    }

    @Override
    public T get() {
        requireStillOpen();
        return mutex.value;
    }

    @Override
    public void set(T value) {
        requireStillOpen();
        mutex.value = value;
    }

    private void requireStillOpen() {
        if (!open.get()) {
            state = CLOSED;
        }
        requireOpen();
    }

    /** The closing thread adopts the hold, so that the release is an ordinary one, which tests the watchers. */
    @Override
    public void close() {
        StackRoom.reserve();
        long me = ThreadIds.current();
        if (open.compareAndSet(true, false)) {
            state = CLOSED;
            if (!mutex.backing().passHold(mutex, ThreadIds.DETACHED, me)) {
                throw new IllegalMonitorStateException(
                        "This detached guard no longer holds its " + mutex.label() + ", which was unlocked by force");
            }
            mutex.release();
        }
    }

    @Override
    @Nullable
    Object peek() {
        return mutex.value;
    }
}
