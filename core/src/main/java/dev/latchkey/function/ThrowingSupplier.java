package dev.latchkey.function;

import org.jspecify.annotations.Nullable;

/**
 * A source of a value that may throw a checked exception.
 *
 * <pre>{@code
 * ThrowingSupplier<String, IOException> notes = () -> Files.readString(Path.of("notes.txt"));
 * }</pre>
 *
 * @param <T> the result's type
 * @param <X> what it may throw
 */
@FunctionalInterface
public interface ThrowingSupplier<T extends @Nullable Object, X extends Throwable> {
    /** Produces the value. */
    T get() throws X;
}
