package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.relax.Relax;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A value that is computed on first use. After that, getting it is one read.
 *
 * <pre>{@code
 * Lazy<List<String>> names = Lazy.of(() -> List.of("computed", "once"));
 * int size = names.get().size();
 * }</pre>
 *
 * <p>It follows the rules of {@link Once}, and drops its supplier once that has succeeded. Its supplier must not ask
 * for the value, not even through a {@code ForkJoinPool} task that its thread helps with.
 *
 * @param <T> the value's type
 */
public final class Lazy<T> implements Supplier<T> {
    /** The supplier, and the cell in which callers meet to run it. */
    private record Pending<T>(Supplier<? extends T> supplier, Once<T> once) {}

    /** Null until it is computed. It is set before {@link #pending} is cleared. */
    private volatile @Nullable T value;

    /** Final, so that a Lazy that is published through a race still has its supplier. */
    private final AtomicReference<@Nullable Pending<T>> pending;

    private Lazy(Supplier<? extends T> supplier, Once<T> once) {
        pending = new AtomicReference<>(new Pending<>(requireNonNull(supplier, "supplier"), once));
    }

    /** Creates a value that {@code supplier} will compute. */
    public static <T> Lazy<T> of(Supplier<? extends T> supplier) {
        return new Lazy<>(supplier, Once.empty());
    }

    /**
     * Like {@link #of}, with waiters that wait by {@code relax} alone, as those of {@link Once#spinning} do.
     *
     * @since 1.1
     */
    public static <T> Lazy<T> spinning(Supplier<? extends T> supplier, Relax relax) {
        return new Lazy<>(supplier, Once.spinning(relax));
    }

    /** Returns the value, and first computes it if no call has succeeded yet. */
    @Override
    public T get() {
        T present = value;
        return present != null ? present : compute();
    }

    private T compute() {
        Pending<T> work = pending.get();
        if (work != null) {
            value = work.once().getOrInit(work.supplier()::get);
            pending.set(null);
        }
        return requireNonNull(value);
    }

    /** Returns whether the value has been computed. It never waits. */
    public boolean isInitialized() {
        return value != null;
    }

    /** Says whether the value has been computed, without computing it. */
    @Override
    public String toString() {
        return isInitialized() ? "Lazy[initialized]" : "Lazy[empty]";
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
