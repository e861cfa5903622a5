package dev.latchkey;

import org.jspecify.annotations.Nullable;

/**
 * A guard of an exclusive hold, which may also replace the value.
 *
 * <pre>{@code
 * Mutex<Integer> count = Mutex.of(0);
 * try (Guard<Integer> guard = count.lock()) {
 *     guard.set(guard.get() + 1);
 * }
 * }</pre>
 *
 * @param <T> the value's type
 */
public sealed interface Guard<T extends @Nullable Object> extends ReadGuard<T>
        permits MutexGuard,
                WriteGuard,
                OptionGuard,
                PresentHold,
                DetachedHold,
                KeyedValueHold,
                TryLock.Hold,
                LockCell.Hold {
    /**
     * Replaces the value.
     *
     * @throws IllegalStateException if the guard is closed
     */
    void set(T value);
}
