package dev.latchkey;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.ThreadIds;
import org.jspecify.annotations.Nullable;

/** The guard of one key of a {@link KeyedMutex}. It cannot let go for a while, since the key might be removed. */
final class KeyedValueHold<V> extends AbstractGuard implements Guard<V> {
    private final long thread = ThreadIds.current();

    /** Set once the key is held, since the guard is made before that. */
    @Nullable
    Mutex<V> mutex;

    @Override
    public V get() {
        requireOpen();
        return peek();
    }

    @Override
    public void set(V value) {
        requireOpen();
        requireNonNull(mutex).value = requireNonNull(value, "The value is null; use remove to take a value out");
    }

    @Override
    public void close() {
        release(); // One call and no more; see AbstractGuard.
    }

    private void release() {
        Mutex<V> held = mutex;
        if (held != null && needsRelease()) {
            if (thread != ThreadIds.current()) {
                throw foreign("close", thread);
            }
            held.release();
            state = CLOSED;
        }
    }

    @Override
    V peek() {
        return requireNonNull(mutex).value;
    }
}
