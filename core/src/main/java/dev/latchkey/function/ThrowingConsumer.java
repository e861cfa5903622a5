package dev.latchkey.function;

import org.jspecify.annotations.Nullable;

/**
 * An action on a value that may throw a checked exception.
 *
 * <pre>{@code
 * ThrowingConsumer<Path, IOException> delete = Files::delete;
 * }</pre>
 *
 * @param <T> the argument's type
 * @param <X> what it may throw
 */
@FunctionalInterface
public interface ThrowingConsumer<T extends @Nullable Object, X extends Throwable> {
    /** Acts on {@code value}. */
    void accept(T value) throws X;
}
