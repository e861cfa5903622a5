package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Interrupts;
import dev.latchkey.internal.Regions;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The guard of a {@link Mutex}. Beyond reaching the value, it can let go of the lock for a while.
 *
 * <pre>{@code
 * Mutex<Deque<String>> jobs = Mutex.of(new ArrayDeque<>());
 * try (MutexGuard<Deque<String>> guard = jobs.lock()) {
 *     guard.await(queue -> !queue.isEmpty());
 *     String job = guard.get().remove();
 *     guard.unlocked(() -> System.out.println(job));
 * }
 * }</pre>
 *
 * <p>Other threads may replace the value meanwhile, so call {@link #get()} again afterwards. Should the underlying lock
 * itself throw when it is taken again, the guard ends up closed.
 *
 * @param <T> the value's type
 */
public final class MutexGuard<T extends @Nullable Object> extends AbstractGuard implements Guard<T> {
    private final Mutex<T> mutex;

    MutexGuard(Mutex<T> mutex) {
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
        if (needsRelease()) {
            mutex.release();
            markClosed();
        }
    }

    /**
     * Releases the lock until {@code predicate} holds for the value, as {@link Mutex#lockWhen(Predicate)} does. If it
     * holds already, the lock is not released. The lock is held again on every way out.
     *
     * @throws IllegalStateException if the guard is closed, or the thread holds the lock more than once
     */
    public void await(Predicate<? super T> predicate) throws InterruptedException {
        awaitUntil(predicate, Deadline.NEVER);
    }

    /**
     * Like {@link #await(Predicate)}, but gives up after {@code timeout}. Returns whether the predicate was found true.
     * Taking the lock again can outlast the timeout.
     */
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
        boolean held = false;
        markSuspended();
        try {
            held = Watcher.releaseUntil(mutex, predicate, deadline);
            return held;
        } finally {
            resume(held);
        }
    }

    /**
     * Releases the lock, runs {@code action}, and takes the lock again, also if the action throws. The guard cannot be
     * used inside the action.
     *
     * @throws IllegalStateException if the guard is closed, or the thread holds the lock more than once
     */
    public <X extends Throwable> void unlocked(ThrowingRunnable<X> action) throws X {
        requireNonNull(action, "action");
        requireOpen();
        mutex.requireSoleHold("unlocked");
        if (mutex.canWait()) {
            Regions.checkWait("Mutex"); // Now, since taking the lock again could not be refused.
        }
        mutex.release();
        markSuspended();
        try {
            action.run();
        } finally {
            resume(false);
        }
    }

    private void resume(boolean held) {
        markClosed();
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
