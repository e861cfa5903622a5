package dev.latchkey;

import org.jspecify.annotations.Nullable;

/**
 * Proof that a lock is held, and the way to the value behind it. Each acquisition gets its own guard.
 *
 * <pre>{@code
 * Mutex<List<String>> names = Mutex.of(new ArrayList<>());
 * try (ReadGuard<List<String>> guard = names.lock()) {
 *     System.out.println(guard.get().size());
 * }
 * }</pre>
 *
 * <p>Java cannot stop a reference from outliving the guard that it came from. Do not keep a mutable value past {@link
 * #close()}; copy it instead. {@code toString()} shows the value while the guard is open.
 *
 * @param <T> the value's type
 */
public sealed interface ReadGuard<T extends @Nullable Object> extends AutoCloseable
        permits Guard, ReadHold, KeyHold, KeySetHold, UpgradeableGuard {
    /**
     * Returns the value.
     *
     * @throws IllegalStateException if the guard is closed
     */
    T get();

    /**
     * Releases the lock. A second call does nothing.
     *
     * @throws IllegalMonitorStateException if the lock has an owner and the caller is not it; the guard stays open
     */
    @Override
    void close();
}
