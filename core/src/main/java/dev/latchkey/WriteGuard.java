package dev.latchkey;

import com.google.errorprone.annotations.MustBeClosed;
import org.jspecify.annotations.Nullable;

/**
 * The guard of a write on an {@link RwLock}.
 *
 * <pre>{@code
 * RwLock<String> name = RwLock.of("old");
 * try (WriteGuard<String> edit = name.write()) {
 *     edit.set("new");
 *     try (ReadGuard<String> look = edit.downgrade()) {
 *         System.out.println(look.get()); // still "new"
 *     }
 * }
 * }</pre>
 *
 * @param <T> the value's type
 */
public sealed interface WriteGuard<T extends @Nullable Object> extends Guard<T> permits WriteHold {
    /**
     * Closes this guard and returns one for reading, with no writer in between.
     *
     * @throws IllegalStateException if the guard is closed, or came from an upgrade
     * @throws UnsupportedOperationException if the lock does not let its writer read; the guard stays open
     */
    @MustBeClosed
    ReadGuard<T> downgrade();

    /**
     * Releases the write lock. After an upgrade, that goes back to the upgradeable read. A second call does nothing.
     */
    @Override
    void close();
}
