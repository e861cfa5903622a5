package dev.latchkey.jackson2;

import com.fasterxml.jackson.databind.DatabindContext;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.Mutex;
import dev.latchkey.ReadGuard;
import dev.latchkey.RwLock;
import org.jspecify.annotations.Nullable;

/** Keeps a lock for one call of a mapper, which meets it again if the value refers back to it. */
final class Hold implements AutoCloseable {
    /** The name of the context's attribute that has the lock's guard. */
    private record Key(Object lock) {}

    final ReadGuard<?> guard;
    private final DatabindContext context;

    /** Null if an outer hold has the lock. */
    private final @Nullable Key key;

    private Hold(ReadGuard<?> guard, DatabindContext context, @Nullable Key key) {
        this.guard = guard;
        this.context = context;
        this.key = key;
    }

    /** If it is {@code toChange} the value, the guard is one that can. */
    @MustBeClosed
    @SuppressWarnings("MustBeClosedChecker") // The hold closes the guard.
    static Hold of(Object lock, boolean toChange, DatabindContext context) {
        Key key = new Key(lock);
        if (context.getAttribute(key) instanceof ReadGuard<?> outer) {
            return new Hold(outer, context, null);
        }
        ReadGuard<?> guard =
                lock instanceof RwLock<?> shared ? toChange ? shared.write() : shared.read() : ((Mutex<?>) lock).lock();
        try {
            context.setAttribute(key, guard);
            return new Hold(guard, context, key);
        } catch (Throwable noRoom) {
            guard.close();
            throw noRoom;
        }
    }

    @Override
    public void close() {
        if (key != null) {
            guard.close();
            context.setAttribute(key, null);
        }
    }
}
