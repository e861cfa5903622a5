package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.outcome.Outcome;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * A mutex that refuses further use once a thread has failed halfway through changing its value.
 *
 * <pre>{@code
 * PoisonMutex<int[]> accounts = PoisonMutex.of(new int[] {100, 0});
 * accounts.run(balances -> {
 *     balances[0] -= 10; // a throw here would lose the 10, and nobody would go on to use the result
 *     balances[1] += 10;
 * });
 * }</pre>
 *
 * <p>A lambda that throws poisons the mutex, and its caller gets that exception. Later calls throw {@link
 * PoisonedException} until {@link #recover} has succeeded. There are no guards, since a guard cannot see a throw. In
 * all else it follows the rules of {@link Mutex}.
 *
 * @param <T> the value's type
 */
public final class PoisonMutex<T extends @Nullable Object> {
    private final Mutex<T> mutex;

    /** The first throw since the last recovery. Written under the lock. */
    private volatile @Nullable Throwable poison;

    private PoisonMutex(Mutex<T> mutex) {
        this.mutex = mutex;
    }

    /** Puts {@code value} behind a new {@link ParkingLock}. */
    public static <T extends @Nullable Object> PoisonMutex<T> of(T value) {
        return new PoisonMutex<>(Mutex.of(value));
    }

    /** Puts {@code value} behind {@code lock}, which must be exclusive. */
    public static <T extends @Nullable Object> PoisonMutex<T> of(T value, Lock lock) {
        return new PoisonMutex<>(Mutex.of(value, lock));
    }

    /**
     * Gives this a name, as {@link Mutex#named} does, and returns it.
     *
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public PoisonMutex<T> named(String name) {
        mutex.named(name);
        return this;
    }

    /** Applies {@code function} to the value under the lock. */
    public <R extends @Nullable Object, X extends Throwable> R with(
            ThrowingFunction<? super T, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        return mutex.<R, X>with(value -> this.<R, X>applyIfSound(function, value));
    }

    /** Runs {@code action} on the value under the lock. */
    public <X extends Throwable> void run(ThrowingConsumer<? super T, X> action) throws X {
        requireNonNull(action, "action");
        with(value -> {
            action.accept(value);
            return true;
        });
    }

    /** Replaces the value with what {@code function} makes of it, and returns that. */
    public <X extends Throwable> T update(ThrowingFunction<? super T, ? extends T, X> function) throws X {
        requireNonNull(function, "function");
        return mutex.<X>update(value -> this.<T, X>applyIfSound(function, value));
    }

    /**
     * Replaces the value under the lock, and returns the old one.
     *
     * @throws PoisonedException if the mutex is poisoned. The value then stays; {@link #recover} replaces it.
     * @since 1.2
     */
    @CanIgnoreReturnValue
    public T replace(T value) {
        return with(old -> {
            mutex.value = value;
            return old;
        });
    }

    /**
     * Applies {@code function} if that needs no waiting and the mutex is not poisoned. If the function itself throws,
     * it poisons the mutex and the exception comes out of this call.
     */
    @CheckReturnValue
    public <R extends @Nullable Object, X extends Throwable> Outcome<R, Busy, PoisonedException> attempt(
            ThrowingFunction<? super T, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        try (MutexGuard<T> guard = mutex.tryLock()) {
            Throwable cause = poison;
            if (cause != null) {
                return Outcome.ofFailure(new PoisonedException(cause));
            }
            if (guard == null) {
                return Outcome.ofMistake(Busy.INSTANCE);
            }
            return Outcome.<R, Busy, PoisonedException>ofSuccess(this.<R, X>applyIfSound(function, guard.get()));
        }
    }

    /**
     * If the mutex is poisoned, replaces the value with what {@code repair} makes of it and clears the poison. Returns
     * whether it did, so that of several threads which saw the poison only one repairs. If the repair throws, the
     * poison stays.
     */
    public <X extends Throwable> boolean recover(ThrowingFunction<? super T, ? extends T, X> repair) throws X {
        requireNonNull(repair, "repair");
        try (MutexGuard<T> guard = mutex.lock()) {
            if (poison == null) {
                return false;
            }
            guard.set(repair.apply(guard.get()));
            poison = null;
            return true;
        }
    }

    /** Returns whether a lambda has thrown since the last recovery. It never waits. */
    public boolean isPoisoned() {
        return poison != null;
    }

    /** Returns whether any thread holds the lock. */
    public boolean isLocked() {
        return mutex.isLocked();
    }

    /**
     * Returns the value, poisoned or not, without locking, for a caller that knows that no other thread is using it.
     */
    public T unguarded() {
        return mutex.unguarded();
    }

    /** Describes the lock's state. It neither takes the lock nor reads the value. */
    @Override
    public String toString() {
        return "Poison" + mutex.label() + "[" + (isLocked() ? "locked" : "unlocked")
                + (isPoisoned() ? ", poisoned]" : "]");
    }

    private <R extends @Nullable Object, X extends Throwable> R applyIfSound(
            ThrowingFunction<? super T, ? extends R, X> function, T value) throws X {
        Throwable cause = poison;
        if (cause != null) {
            throw new PoisonedException(cause);
        }
        try {
            return function.apply(value);
        } catch (Throwable t) {
            if (poison == null) { // Under re-entry, an inner lambda may have thrown first.
                poison = t;
            }
            throw t;
        }
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
