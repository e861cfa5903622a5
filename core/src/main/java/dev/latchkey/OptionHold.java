package dev.latchkey;

import static java.util.Objects.requireNonNull;

import java.util.Optional;

/** The one {@link OptionGuard}. */
final class OptionHold<T> extends AbstractGuard implements OptionGuard<T> {
    private final OptionLock<T> lock;

    OptionHold(OptionLock<T> lock) {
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

    @Override
    public Optional<T> take() {
        Optional<T> old = get();
        lock.value = null;
        return old;
    }

    @Override
    public Optional<T> replace(T value) {
        Optional<T> old = get();
        lock.value = requireNonNull(value, "value");
        return old;
    }

    @Override
    public void close() {
        if (needsRelease()) {
            lock.unlock();
            state = CLOSED;
        }
    }

    @Override
    Object peek() {
        return lock.unguarded();
    }
}
