package dev.latchkey.function;

import org.jspecify.annotations.Nullable;

/**
 * A function that may throw a checked exception. The compiler infers {@code X} from the lambda's body.
 *
 * <pre>{@code
 * ThrowingFunction<Path, String, IOException> read = Files::readString;
 * }</pre>
 *
 * @param <T> the argument's type
 * @param <R> the result's type
 * @param <X> what it may throw
 */
@FunctionalInterface
public interface ThrowingFunction<T extends @Nullable Object, R extends @Nullable Object, X extends Throwable> {
    /** Computes a result from {@code value}. */
    R apply(T value) throws X;
}
