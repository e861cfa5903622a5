package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaiterList;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The one {@link MutexGuard}. */
final class MutexHold<T extends @Nullable Object> extends AbstractGuard implements MutexGuard<T> {
    private final Mutex<T> mutex;
    private final Thread thread = Thread.currentThread();

    /** Whether the mutex was its own lock, and had no watchers, when the guard was made. */
    private final boolean direct;

    private boolean reachedValue;

    MutexHold(Mutex<T> mutex) {
        this.mutex = mutex;
        direct = mutex.isDirect();
    }

    MutexHold<T> reached() {
        reachedValue = true;
        return this;
    }

    @Override
    public T get() {
        requireOpen();
        reachedValue = true;
        return mutex.value;
    }

    @Override
    public void set(T value) {
        requireOpen();
        reachedValue = true;
        mutex.value = value;
    }

    @Override
    public void close() {
        release(); // One call and no more; see AbstractGuard.
    }

    private void release() {
        if (!needsRelease()) {
            return;
        }
        if (thread != Thread.currentThread() || !direct) {
            mutex.releaseChecked(reachedValue);
            state = CLOSED;
            return;
        }
        // The guard is done with before the mutex is looked at, or JDK 17 would allocate the outer of two nested ones.
        state = CLOSED;
        Mutex<T> held = mutex;
        try {
            held.release();
        } catch (StackOverflowError e) {
            // This needs no call, and the first waiter's timer will find it.
            if (held.backing instanceof PaddedWord padded) {
                padded.word = LockWord.FREE;
            } else {
                held.word = LockWord.FREE;
            }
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
        Watchers.requireWaitable(mutex, "await");
        requireSoleHold("await");
        Regions.checkWaitingForm("Mutex", deadline);
        Interrupts.throwIfInterrupted();
        if (predicate.test(get())) {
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
        WaiterList watchers = mutex.backing().watchers();
        if (mutex.backing().favourWaiter(mutex) || (watchers != null && !watchers.isEmpty())) {
            runUnlocked(() -> {});
        }
    }

    Guard<T> detachHold() {
        requireOpen();
        Guard<T> detached = new DetachedHold<>(mutex);
        StackRoom.reserve();
        if (!mutex.backing().passHold(mutex, ThreadIds.current(), ThreadIds.DETACHED)) {
            throw notHeld("detach");
        }
        state = CLOSED;
        return detached;
    }

    private void requireMayLetGo(String operation) {
        requireOpen();
        requireSoleHold(operation);
        if (mutex.backing().canWait()) {
            Regions.checkWait("Mutex"); // Now, since taking the lock again could not be refused.
        }
    }

    /** Checks that one release by the caller would free the lock. */
    private void requireSoleHold(String operation) {
        if (!mutex.isHeldByCurrentThread() && mutex.backing().canWait()) {
            throw notHeld(operation);
        }
        if (mutex.backing().isNested()) {
            throw Watchers.blockedByOuterHold(mutex, operation);
        }
    }

    private IllegalMonitorStateException notHeld(String operation) {
        return new IllegalMonitorStateException(
                ThreadIds.currentName() + " cannot call " + operation + ": it does not hold this " + mutex);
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
