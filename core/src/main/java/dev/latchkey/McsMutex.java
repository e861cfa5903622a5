package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.RawLock;
import dev.latchkey.relax.Relax;
import java.lang.ref.WeakReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A value behind an {@link McsLock}, for callers that bring their own queue nodes, so that waiting allocates nothing.
 *
 * <pre>{@code
 * McsMutex.LocalNode key = new McsMutex.LocalNode(); // usually in a static field
 * McsMutex<Integer> count = McsMutex.of(0);
 * count.update(key, n -> n + 1);
 *
 * McsLock.Node node = new McsLock.Node();
 * try (var guard = count.lock(node)) {
 *     guard.set(guard.get() + 1);
 * }
 * }</pre>
 *
 * <p>It serves threads in order of arrival and is not reentrant. Guards, tries and lambda forms follow the rules of
 * {@link Mutex}. A node or key that is in use is refused with {@link IllegalStateException}.
 *
 * @param <T> the value's type
 */
public final class McsMutex<T extends @Nullable Object> {
    /**
     * A key that gives each thread a node of its own. One key serves any number of mutexes, one at a time; to hold two
     * at once, use two keys. It wraps a {@link ThreadLocal}, so keep it in a static field. A thread makes a new
     * node if the collector has taken its idle one.
     */
    public static final class LocalNode {
        /**
         * Weak, so that no thread keeps the library's class loader alive. A node that is in use is held by its lock.
         */
        @SuppressWarnings("ThreadLocalUsage") // The key is what the user keeps in a static field.
        private final ThreadLocal<WeakReference<McsLock.Node>> nodes = new ThreadLocal<>();

        /** Creates a key. */
        public LocalNode() {}
    }

    private final McsLock lock;
    private final Mutex<T> mutex;

    private McsMutex(T value, Relax relax) {
        this.lock = new McsLock(relax);
        this.mutex = Mutex.of(value, lock);
    }

    /** Puts {@code value} behind a lock that waits with {@link Relax#ADAPTIVE}. */
    public static <T extends @Nullable Object> McsMutex<T> of(T value) {
        return new McsMutex<>(value, Relax.ADAPTIVE);
    }

    /** Puts {@code value} behind a lock that waits with {@code relax}. */
    public static <T extends @Nullable Object> McsMutex<T> of(T value, Relax relax) {
        return new McsMutex<>(value, relax);
    }

    /** Waits for the lock on {@code node}, which is in use until the guard is closed. */
    @MustBeClosed
    public Guard<T> lock(McsLock.Node node) {
        Guard<T> guard = new MutexHold<>(mutex);
        lock.lock(node);
        return guard;
    }

    /**
     * Takes the lock if it is free and nobody is queued, or returns null. See {@link RawLock#tryLock()} on ordering.
     */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable Guard<T> tryLock(McsLock.Node node) {
        Guard<T> guard = new MutexHold<>(mutex);
        return lock.tryLock(node) ? guard : null;
    }

    /** Applies {@code function} to the value under the lock. */
    public <R extends @Nullable Object, X extends Throwable> R with(
            LocalNode key, ThrowingFunction<? super T, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        acquire(key);
        try {
            return function.apply(mutex.value);
        } finally {
            lock.unlock();
        }
    }

    /** Runs {@code action} on the value under the lock. */
    public <X extends Throwable> void run(LocalNode key, ThrowingConsumer<? super T, X> action) throws X {
        requireNonNull(action, "action");
        acquire(key);
        try {
            action.accept(mutex.value);
        } finally {
            lock.unlock();
        }
    }

    /** Replaces the value with what {@code function} makes of it, and returns that. If it throws, the value stays. */
    public <X extends Throwable> T update(LocalNode key, ThrowingFunction<? super T, ? extends T, X> function)
            throws X {
        requireNonNull(function, "function");
        acquire(key);
        try {
            T updated = function.apply(mutex.value);
            mutex.value = updated;
            return updated;
        } finally {
            lock.unlock();
        }
    }

    /**
     * Replaces the value under the lock, and returns the old one.
     *
     * @since 1.2
     */
    @CanIgnoreReturnValue
    public T replace(LocalNode key, T value) {
        acquire(key);
        T old = mutex.value;
        mutex.value = value;
        lock.unlock();
        return old;
    }

    /** Runs {@code action} on the value if the lock can be had without waiting, and returns whether it did. */
    @CheckReturnValue
    public <X extends Throwable> boolean tryRun(LocalNode key, ThrowingConsumer<? super T, X> action) throws X {
        requireNonNull(action, "action");
        if (!tryAcquire(key)) {
            return false;
        }
        try {
            action.accept(mutex.value);
            return true;
        } finally {
            lock.unlock();
        }
    }

    /** Like {@link #with}, but asks {@code ifBusy} for the result if the lock cannot be had without waiting. */
    public <R extends @Nullable Object, X extends Throwable> R tryWith(
            LocalNode key, ThrowingFunction<? super T, ? extends R, X> function, Supplier<? extends R> ifBusy)
            throws X {
        requireNonNull(function, "function");
        requireNonNull(ifBusy, "ifBusy");
        if (!tryAcquire(key)) {
            return ifBusy.get();
        }
        try {
            return function.apply(mutex.value);
        } finally {
            lock.unlock();
        }
    }

    /** Returns whether any thread holds the lock. */
    public boolean isLocked() {
        return lock.isLocked();
    }

    /** Returns the value without locking, for a caller that knows that no other thread is using the mutex. */
    public T unguarded() {
        return mutex.unguarded();
    }

    /** Describes the lock's state. It neither takes the lock nor reads the value. */
    @Override
    public String toString() {
        return "McsMutex[" + lock + "]";
    }

    // The lambda forms lock through these and unlock directly, so that releasing needs no more stack than acquiring
    // did.

    private void acquire(LocalNode key) {
        lock.lock(nodeOf(key));
    }

    private boolean tryAcquire(LocalNode key) {
        return lock.tryLock(nodeOf(key));
    }

    private static McsLock.Node nodeOf(LocalNode key) {
        WeakReference<McsLock.Node> kept = requireNonNull(key, "key").nodes.get();
        McsLock.Node node = kept == null ? null : kept.get();
        if (node == null) {
            node = new McsLock.Node();
            key.nodes.set(new WeakReference<>(node));
        }
        return node;
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
