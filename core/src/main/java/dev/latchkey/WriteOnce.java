package dev.latchkey;

import static java.util.Objects.requireNonNull;

import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.RawLock;
import org.jspecify.annotations.Nullable;

/** A value that is set once, by one initializer at a time: what {@link Once} and {@link Lazy} share. */
abstract class WriteOnce<T> {
    private final RawLock initializing = new ParkingLock();

    /** Null until it is set. */
    volatile @Nullable T value;

    /** Runs after the value has been set, still under the lock. */
    abstract void initialized();

    final <X extends Throwable> T initialize(ThrowingSupplier<? extends T, X> initializer) throws X {
        refuseRecursion();
        initializing.lock();
        try {
            T result = value;
            if (result == null) {
                result = requireNonNull(initializer.get(), "The initializer returned null, which is refused");
                value = result;
                initialized();
            }
            return result;
        } finally {
            initializing.unlock();
        }
    }

    final void refuseRecursion() {
        if (initializing.isHeldByCurrentThread()) {
            throw new IllegalStateException(
                    "The initializer of this " + getClass().getSimpleName() + " asks for its own result");
        }
    }

    /** Says whether the value is set, without reading or computing it. */
    @Override
    public String toString() {
        return getClass().getSimpleName() + (value == null ? "[empty]" : "[initialized]");
    }
}
