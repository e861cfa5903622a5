package dev.latchkey.diagnostics;

import static java.util.Objects.requireNonNull;

import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.observe.Regions;
import org.jspecify.annotations.Nullable;

/**
 * Marks code that must never wait: an event loop, an audio callback, a signal handler.
 *
 * <pre>{@code
 * Mutex<List<String>> events = Mutex.of(new ArrayList<>());
 * NonBlocking.run(() -> {
 *     if (!events.tryRun(List::clear)) { // events.run(...) could throw here
 *         System.out.println("busy; next time");
 *     }
 * });
 * }</pre>
 *
 * <p>Inside, a call of this library that would wait throws {@link IllegalStateException}, before it has released,
 * queued or spawned anything. With {@linkplain Checks checks} on, so does every call that could wait, even if the lock
 * is free. Tries with no timeout or one of zero, unlocks, signals, peace locks and values that are already initialized
 * are always allowed.
 *
 * <p>Regions nest, and cover only the current thread. Waits outside the library, and direct calls of a {@code Relax} or
 * {@code Backoff}, are not seen.
 */
public final class NonBlocking {
    private NonBlocking() {}

    /** Runs {@code action} as a region that must not wait. */
    public static <X extends Throwable> void run(ThrowingRunnable<X> action) throws X {
        requireNonNull(action, "action");
        boolean nested = Regions.enter();
        try {
            action.run();
        } finally {
            Regions.exit(nested);
        }
    }

    /** Runs {@code function} as a region that must not wait, and returns its result. */
    public static <R extends @Nullable Object, X extends Throwable> R with(ThrowingSupplier<? extends R, X> function)
            throws X {
        requireNonNull(function, "function");
        boolean nested = Regions.enter();
        try {
            return function.get();
        } finally {
            Regions.exit(nested);
        }
    }
}
