package dev.latchkey;

import static java.util.Objects.requireNonNull;

/** The guard of an {@link OptionLock} that has a value, and keeps one. */
final class PresentHold<T> extends AbstractGuard implements Guard<T> {
    private final OptionLock<T> lock;

    PresentHold(OptionLock<T> lock) {
        this.lock = lock;
    }

    @Override
    public T get() {
        requireOpen();
        return lock.present();
    }

    @Override
    public void set(T value) {
        requireOpen();
        lock.value = requireNonNull(value, "value");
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
        return lock.present();
    }
}
