package dev.latchkey;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingRunnable;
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
public sealed interface MutexGuard<T extends @Nullable Object> extends Guard<T> permits MutexHold {
    /**
     * Releases the lock until {@code predicate} holds for the value, as {@link Mutex#lockWhen(Predicate)} does. If it
     * holds already, the lock is not released. The lock is held again on every way out.
     *
     * @throws IllegalStateException if the guard is closed, or the thread holds the lock more than once
     */
    void await(Predicate<? super T> predicate) throws InterruptedException;

    /**
     * Like {@link #await(Predicate)}, but gives up after {@code timeout}. Returns whether the predicate was found true.
     * Taking the lock again can outlast the timeout.
     */
    @CheckReturnValue
    boolean await(Predicate<? super T> predicate, Duration timeout) throws InterruptedException;

    /**
     * Releases the lock, runs {@code action}, and takes the lock again, also if the action throws. The guard cannot be
     * used inside the action.
     *
     * @throws IllegalStateException if the guard is closed, or the thread holds the lock more than once
     */
    <X extends Throwable> void unlocked(ThrowingRunnable<X> action) throws X;

    /**
     * Lets the first queued thread have the lock, if it runs within 10 ms, and then takes the lock again. When nobody
     * waits it costs next to nothing, so a long section can call it often. Over a lock that is not one of the parking
     * locks, it releases and locks again, and that lock decides who goes first.
     *
     * <pre>{@code
     * Mutex<Deque<String>> backlog = Mutex.of(new ArrayDeque<>());
     * try (var guard = backlog.lock()) {
     *     while (guard.get().poll() != null) {
     *         guard.bump();
     *     }
     * }
     * }</pre>
     *
     * @throws IllegalStateException if the guard is closed, or the thread holds the lock more than once
     * @since 1.1
     */
    default void bump() {
        hold().letWaiterIn();
    }

    /**
     * Closes this guard but keeps the lock, and returns a guard that belongs to no thread, for work that finishes on
     * another. The calling thread then waits for the mutex like any other.
     *
     * <pre>{@code
     * Mutex<List<String>> log = Mutex.of(new ArrayList<>());
     * try (var guard = log.lock()) {
     *     Guard<List<String>> held = guard.detach();
     *     new Thread(() -> {
     *         try (held) {
     *             held.get().add("later");
     *         }
     *     }).start();
     * }
     * }</pre>
     *
     * <p>Do not close it from a task of a pool whose threads also wait for the mutex: once they all wait, none is left
     * to close it. For a section that spans an asynchronous call, use {@link AsyncMutex}.
     *
     * <p>Hand the new guard over as any object, by something that orders memory, and use it from one thread at a time.
     * Any thread may close it, and only the first call releases. Reports can name no holder, and find no deadlock
     * through it.
     *
     * @throws UnsupportedOperationException unless the lock is one of this library's that wait and are not reentrant;
     *     this guard then stays open
     * @throws IllegalStateException if the guard is closed
     * @since 1.1
     */
    @CheckReturnValue
    default Guard<T> detach() {
        return hold().detachHold();
    }

    /** Later methods are defaults, since compatibility checkers do not know that nobody else can implement this. */
    private MutexHold<T> hold() {
        return (MutexHold<T>) this;
    }
}
