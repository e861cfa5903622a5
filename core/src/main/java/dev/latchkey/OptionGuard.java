package dev.latchkey;

import static java.util.Objects.requireNonNull;

import java.util.Optional;

/**
 * The guard of an {@link OptionLock}, through which the slot can be filled and emptied. It may be handed to another
 * thread.
 *
 * <pre>{@code
 * OptionLock<String> slot = OptionLock.of("old");
 * try (OptionGuard<String> guard = slot.spinLock()) {
 *     guard.replace("new").ifPresent(System.out::println);
 * }
 * }</pre>
 *
 * @param <T> the value's type
 */
public final class OptionGuard<T> extends AbstractGuard implements Guard<Optional<T>> {
    private final OptionLock<T> lock;

    OptionGuard(OptionLock<T> lock) {
        this.lock = lock;
    }

    @Override
    public Optional<T> get() {
        requireOpen();
        return lock.unguarded();
    }

    @Override
    public void set(Optional<T> content) {
        requireOpen();
        lock.value = requireNonNull(content, "content").orElse(null);
    }

    /** Empties the slot, and returns what it held. */
    public Optional<T> take() {
        Optional<T> old = get();
        lock.value = null;
        return old;
    }

    /** Fills the slot with {@code value}, and returns what it held. */
    public Optional<T> replace(T value) {
        Optional<T> old = get();
        lock.value = requireNonNull(value, "value");
        return old;
    }

    @Override
    public void close() {
        if (needsRelease()) {
            markClosed();
            lock.unlock();
        }
    }

    @Override
    Object peek() {
        return lock.unguarded();
    }
}
