package dev.latchkey;

import static java.util.Objects.requireNonNull;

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
 * <p>It follows the rules of {@link Once}, and drops its supplier once that has succeeded.
 *
 * @param <T> the value's type
 */
public final class Lazy<T> extends WriteOnce<T> implements Supplier<T> {
    private volatile @Nullable Supplier<? extends T> supplier;

    private Lazy(Supplier<? extends T> supplier) {
        this.supplier = supplier;
    }

    /** Creates a value that {@code supplier} will compute. */
    public static <T> Lazy<T> of(Supplier<? extends T> supplier) {
        return new Lazy<>(requireNonNull(supplier, "supplier"));
    }

    /** Returns the value, and first computes it if no call has succeeded yet. */
    @Override
    public T get() {
        T present = value;
        return present != null
                ? present
                : initialize(() -> requireNonNull(supplier).get());
    }

    /** Returns whether the value has been computed. It never waits. */
    public boolean isInitialized() {
        return value != null;
    }

    @Override
    void initialized() {
        supplier = null;
    }
}
