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
public final class WriteGuard<T extends @Nullable Object> extends RwGuard<T> implements Guard<T> {
    private final @Nullable UpgradeableGuard<T> parent;

    WriteGuard(RwLock<T> rwLock, @Nullable UpgradeableGuard<T> parent) {
        super(rwLock);
        this.parent = parent;
    }

    @Override
    public void set(T value) {
        requireOpen();
        rwLock.value = value;
    }

    /**
     * Closes this guard and returns one for reading, with no writer in between.
     *
     * @throws IllegalStateException if the guard is closed, or came from an upgrade
     * @throws UnsupportedOperationException if the lock does not let its writer read; the guard stays open
     */
    @MustBeClosed
    public ReadGuard<T> downgrade() {
        requireOpen();
        if (parent != null) {
            throw new IllegalStateException(
                    "An upgrade cannot be downgraded; close it to go back to the upgradeable read");
        }
        return downgradeFrom(rwLock.lock.writeLock());
    }

    /** Releases the write lock. After an upgrade, that goes back to the upgradeable read. A second call does nothing. */
    @Override
    public void close() {
        if (needsRelease()) {
            rwLock.unlockWrite();
            markClosed();
            if (parent != null) {
                parent.upgradeClosed();
            }
        }
    }
}
