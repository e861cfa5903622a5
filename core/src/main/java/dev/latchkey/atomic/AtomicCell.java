package dev.latchkey.atomic;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.latchkey.internal.jvm.Refusals;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.NonNull;
import org.jspecify.annotations.Nullable;

/**
 * A lock-free cell that compares by {@code equals}. Unlike {@link AtomicReference} it is therefore right for boxed
 * numbers, strings and records. Its values should be immutable. Every operation is volatile.
 *
 * <pre>{@code
 * AtomicCell<Long> balance = AtomicCell.of(1_000L);
 * boolean changed = balance.compareAndSet(1_000L, 900L); // true; an AtomicReference would see two boxes
 * }</pre>
 *
 * <p>A function that updates the cell may run more than once, so it should have no side effects. If it throws, the cell
 * is unchanged.
 *
 * @param <T> the value's type
 */
public final class AtomicCell<T extends @Nullable Object> {
    private final AtomicReference<T> reference;

    private AtomicCell(T value) {
        reference = new AtomicReference<>(value);
    }

    /** Creates a cell that holds {@code value}. */
    public static <T extends @Nullable Object> AtomicCell<T> of(T value) {
        return new AtomicCell<>(value);
    }

    /** Reads the value. */
    @SuppressWarnings("NullAway") // The reference holds only Ts.
    public T get() {
        return reference.get();
    }

    /** Writes the value. */
    public void set(T value) {
        reference.set(value);
    }

    /** Writes the value, and returns the old one. */
    public T getAndSet(T value) {
        return reference.getAndSet(value);
    }

    /** Writes {@code value} if the present one equals {@code expected}, and returns whether it did. */
    public boolean compareAndSet(T expected, T value) {
        for (T found = get(); Objects.equals(found, expected); found = get()) {
            if (reference.compareAndSet(found, value)) {
                return true;
            }
        }
        return false;
    }

    /** Writes {@code value} if the present one equals {@code expected}, and returns the one that it found. */
    public T compareAndExchange(T expected, T value) {
        while (true) {
            T found = get();
            if (!Objects.equals(found, expected) || reference.compareAndSet(found, value)) {
                return found;
            }
        }
    }

    /** Applies {@code function} atomically, and returns the new value. */
    public T updateAndGet(UnaryOperator<T> function) {
        return reference.updateAndGet(requireNonNull(function, "function"));
    }

    /** Applies {@code function} atomically, and returns the old value. */
    public T getAndUpdate(UnaryOperator<T> function) {
        return reference.getAndUpdate(requireNonNull(function, "function"));
    }

    /**
     * Applies {@code function} atomically, unless it declines by returning an empty {@code Optional}. Returns its last
     * answer: the new value, or nothing if the cell was left alone. To learn the value that was found, use {@link
     * #getAndUpdate} with a function that declines by returning its argument.
     */
    public Optional<@NonNull T> tryUpdate(Function<? super T, Optional<@NonNull T>> function) {
        requireNonNull(function, "function");
        while (true) {
            T found = get();
            Optional<@NonNull T> answer = requireNonNull(
                    function.apply(found), "The function returned null; to decline, return Optional.empty()");
            if (answer.isEmpty() || reference.compareAndSet(found, answer.get())) {
                return answer;
            }
        }
    }

    /** Shows the value. */
    @Override
    public String toString() {
        return String.valueOf(get());
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
