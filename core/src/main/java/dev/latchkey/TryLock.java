package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.Settings;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A value behind a lock that can only be tried: one atomic instruction to acquire, and no way to wait.
 *
 * <pre>{@code
 * TryLock<List<String>> pending = TryLock.of(new ArrayList<>());
 * try (var guard = pending.tryLock()) {
 *     if (guard != null) {
 *         guard.get().clear();
 *     }
 * }
 * }</pre>
 *
 * <p>The lock has no owner, so a guard may be handed to another thread and closed there.
 *
 * @param <T> the value's type
 */
public final class TryLock<T extends @Nullable Object> {
    /** How an acquisition and its release are ordered against other memory accesses. */
    public enum Order {
        /** The release happens-before the next acquisition, and that is all. */
        ACQUIRE_RELEASE,

        /**
         * Both ends are sequentially consistent, at the cost of a second atomic instruction. When one thread closes
         * such a guard and then reads a volatile flag, while another sets the flag and then tries, the first sees the
         * flag or the second finds the lock released.
         */
        SEQUENTIAL
    }

    @SuppressWarnings("rawtypes")
    private static final AtomicIntegerFieldUpdater<TryLock> LOCKED =
            AtomicIntegerFieldUpdater.newUpdater(TryLock.class, "locked");

    static {
        Handles.initialize(lookup(), Settings.class);
    }

    private volatile int locked;

    /** Plain: guarded by the lock. */
    private T value;

    private TryLock(T value) {
        this.value = value;
    }

    /** Puts {@code value} behind a new lock. */
    public static <T extends @Nullable Object> TryLock<T> of(T value) {
        return new TryLock<>(value);
    }

    /**
     * Takes the lock, or returns null if it is held. With "unlock, then read a flag" against "set the flag, then try",
     * the first thread can miss the flag and the second fail; {@link Order#SEQUENTIAL} rules that out.
     */
    @CheckReturnValue
    public @Nullable Guard<T> tryLock() {
        return tryLock(Order.ACQUIRE_RELEASE);
    }

    /** Takes the lock, or returns null if it is held. {@code order} also applies to the guard's release. */
    @CheckReturnValue
    public @Nullable Guard<T> tryLock(Order order) {
        Guard<T> guard = new Hold<>(this, requireNonNull(order, "order") == Order.SEQUENTIAL);
        return LOCKED.compareAndSet(this, 0, 1) ? guard : null;
    }

    /**
     * Replaces the value under the lock, and returns the old one. It is for a caller that knows the lock to be free;
     * where it may be held, use {@link #tryLock()} and {@link Guard#set}.
     *
     * @throws IllegalStateException if the lock is held. The value then stays.
     * @since 1.2
     */
    @CanIgnoreReturnValue
    public T replace(T value) {
        if (!LOCKED.compareAndSet(this, 0, 1)) {
            throw new IllegalStateException(
                    "This TryLock is held, and replace cannot wait; use tryLock and the guard's set");
        }
        T old = this.value;
        this.value = value;
        locked = 0; // Not lazySet, since a call could overflow the stack with the lock held.
        return old;
    }

    /** Returns whether the lock is held. The answer can be out of date at once. */
    public boolean isLocked() {
        return locked != 0;
    }

    /** Returns the value without locking, for a caller that knows that no other thread is using it. */
    public T unguarded() {
        return value;
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }

    /** Describes the lock's state. It neither takes the lock nor reads the value. */
    @Override
    public String toString() {
        return isLocked() ? "TryLock[locked]" : "TryLock[unlocked]";
    }

    static final class Hold<T extends @Nullable Object> extends AbstractGuard implements Guard<T> {
        private final TryLock<T> lock;
        private final boolean sequential;

        Hold(TryLock<T> lock, boolean sequential) {
            this.lock = lock;
            this.sequential = sequential;
        }

        @Override
        public T get() {
            requireOpen();
            return lock.value;
        }

        @Override
        public void set(T value) {
            requireOpen();
            lock.value = value;
        }

        @Override
        public void close() {
            if (needsRelease()) {
                if (sequential) {
                    lock.locked = 0;
                } else {
                    LOCKED.lazySet(lock, 0); // The next compare-and-set acquires it.
                }
                state = CLOSED;
            }
        }

        @Override
        @Nullable
        Object peek() {
            return lock.value;
        }
    }
}
