package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Regions;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The one {@link MutexGuard}. */
final class MutexHold<T extends @Nullable Object> extends AbstractGuard implements MutexGuard<T> {
    private static final ThrowingRunnable<RuntimeException> NOTHING = () -> {};

    private final Mutex<T> mutex;

    MutexHold(Mutex<T> mutex) {
        this.mutex = mutex;
    }

    @Override
    public T get() {
        requireOpen();
        return mutex.value;
    }

    @Override
    public void set(T value) {
        requireOpen();
        mutex.value = value;
    }

    @Override
    public void close() {
        release(); // One call and no more; see AbstractGuard.
    }

    private void release() {
        if (needsRelease()) {
            mutex.release();
            state = CLOSED;
        }
    }

    @Override
    public void await(Predicate<? super T> predicate) throws InterruptedException {
        awaitUntil(predicate, Deadline.NEVER);
    }

    @Override
    @CheckReturnValue
    public boolean await(Predicate<? super T> predicate, Duration timeout) throws InterruptedException {
        return awaitUntil(predicate, Deadline.after(timeout));
    }

    private boolean awaitUntil(Predicate<? super T> predicate, long deadline) throws InterruptedException {
        requireNonNull(predicate, "predicate");
        requireOpen();
        mutex.requireWaitable("await");
        mutex.requireSoleHold("await");
        Regions.checkWaitingForm("Mutex", deadline);
        Interrupts.throwIfInterrupted();
        if (predicate.test(mutex.value)) {
            return true;
        }
        if (Deadline.hasPassed(deadline)) {
            return false;
        }
        Regions.checkWait("Mutex");
        StackRoom.reserve();
        boolean held = false;
        markSuspended();
        try {
            held = Watchers.releaseUntil(mutex, predicate, deadline, true);
            return held;
        } finally {
            resume(held);
        }
    }

    @Override
    public <X extends Throwable> void unlocked(ThrowingRunnable<X> action) throws X {
        requireNonNull(action, "action");
        requireMayLetGo("unlocked");
        runUnlocked(action);
    }

    void letWaiterIn() {
        requireMayLetGo("bump");
        if (mutex.favourWaiter()) {
            runUnlocked(NOTHING);
        }
    }

    Guard<T> detachHold() {
        requireOpen();
        Guard<T> detached = new DetachedHold<>(mutex);
        StackRoom.reserve();
        if (!mutex.passHold(ThreadIds.current(), ThreadIds.DETACHED)) {
            throw mutex.notHeld("detach");
        }
        state = CLOSED;
        return detached;
    }

    private void requireMayLetGo(String operation) {
        requireOpen();
        mutex.requireSoleHold(operation);
        if (mutex.canWait()) {
            Regions.checkWait("Mutex"); // Now, since taking the lock again could not be refused.
        }
    }

    private <X extends Throwable> void runUnlocked(ThrowingRunnable<X> action) throws X {
        StackRoom.reserve();
        mutex.release();
        markSuspended();
        try {
            action.run();
        } finally {
            resume(false);
        }
    }

    private void resume(boolean held) {
        state = CLOSED;
        if (!held) {
            mutex.acquire();
        }
        markOpen();
    }

    @Override
    @Nullable
    Object peek() {
        return mutex.value;
    }

    @Override
    String suspension() {
        return "has let go of its lock; use it again once unlocked or await has returned";
    }
}
