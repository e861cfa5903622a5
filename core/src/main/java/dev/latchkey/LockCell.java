package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.diagnostics.Checks;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.CallSite;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.Settings;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A value for one thread, which catches a second access while the first is under way, as from a callback. It uses no
 * atomics and is not thread-safe.
 *
 * <pre>{@code
 * LockCell<List<Runnable>> listeners = LockCell.of(new ArrayList<>());
 * try (var guard = listeners.lock()) {
 *     guard.get().forEach(Runnable::run); // a listener that locks the cell fails, and cannot change the list
 * }
 * }</pre>
 *
 * <p>An operation on a locked cell throws {@link IllegalStateException} and changes nothing. With {@linkplain Checks
 * checks} on, the message names the place that locked it.
 *
 * @param <T> the value's type
 */
public final class LockCell<T extends @Nullable Object> {
    static {
        Handles.initialize(lookup(), Settings.class);
    }

    private T value;

    /** Odd while locked. A guard is alive while this has the value that its acquisition gave it. */
    private long epoch;

    private @Nullable CallSite holder;

    private LockCell(T value) {
        this.value = value;
    }

    /** Creates a cell that holds {@code value}. */
    public static <T extends @Nullable Object> LockCell<T> of(T value) {
        return new LockCell<>(value);
    }

    /** Locks the cell. */
    @MustBeClosed
    public Guard<T> lock() {
        requireUnlocked();
        return acquire();
    }

    /** Locks the cell, or returns null if it is locked. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable Guard<T> tryLock() {
        return isLocked() ? null : acquire();
    }

    /** Returns whether the cell is locked. */
    public boolean isLocked() {
        return (epoch & 1) != 0;
    }

    /** Stores {@code value}, and returns the old one. */
    public T replace(T value) {
        requireUnlocked();
        T old = this.value;
        this.value = value;
        return old;
    }

    /** Stores what {@code function} makes of the value, and returns the old one. The cell is locked meanwhile. */
    public <X extends Throwable> T replaceWith(ThrowingFunction<? super T, ? extends T, X> function) throws X {
        requireNonNull(function, "function");
        try (Guard<T> guard = lock()) {
            T old = guard.get();
            guard.set(function.apply(old));
            return old;
        }
    }

    /** Returns the value, and leaves in its place what {@code empty} supplies. */
    public T take(Supplier<? extends T> empty) {
        requireNonNull(empty, "empty");
        return replaceWith(old -> empty.get());
    }

    /**
     * Exchanges the values of two cells.
     *
     * @throws IllegalArgumentException if {@code other} is this cell
     */
    public void swap(LockCell<T> other) {
        if (requireNonNull(other, "other") == this) {
            throw new IllegalArgumentException("A LockCell cannot be swapped with itself");
        }
        requireUnlocked();
        value = other.replace(value);
    }

    /** Unlocks the cell after its guard was leaked. That guard then acts as if closed, and the value stays. */
    public void resetLock() {
        if (isLocked()) {
            epoch++;
            holder = null;
        }
    }

    /** Returns the value without locking. */
    public T unguarded() {
        return value;
    }

    /** Describes the lock's state. It does not read the value. */
    @Override
    public String toString() {
        return isLocked() ? "LockCell[locked]" : "LockCell[unlocked]";
    }

    private Guard<T> acquire() {
        Guard<T> guard = new Hold<>(this, epoch + 1);
        if (Settings.CHECKS) {
            holder = CallSite.here();
        }
        epoch++;
        return guard;
    }

    private void requireUnlocked() {
        if (isLocked()) {
            throw new IllegalStateException("This LockCell is already locked"
                    + (holder == null ? "; run with -Dlatchkey.checks=true to see where" : ", by " + holder));
        }
    }

    static final class Hold<T extends @Nullable Object> extends AbstractGuard implements Guard<T> {
        private final LockCell<T> cell;
        private final long epoch;

        Hold(LockCell<T> cell, long epoch) {
            this.cell = cell;
            this.epoch = epoch;
        }

        private void noticeReset() {
            if (cell.epoch != epoch) {
                state = CLOSED;
            }
        }

        @Override
        public T get() {
            noticeReset();
            requireOpen();
            return cell.value;
        }

        @Override
        public void set(T value) {
            noticeReset();
            requireOpen();
            cell.value = value;
        }

        @Override
        public void close() {
            if (cell.epoch == epoch) {
                cell.resetLock();
            }
        }

        @Override
        @Nullable
        Object peek() {
            return cell.value;
        }

        @Override
        public String toString() {
            noticeReset();
            return super.toString();
        }
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
