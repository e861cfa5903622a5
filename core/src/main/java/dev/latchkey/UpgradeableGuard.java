package dev.latchkey;

import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The guard of a read on an {@link RwLock} that can become a write, with no other writer in between.
 *
 * <pre>{@code
 * RwLock<Integer> highest = RwLock.of(0);
 * try (UpgradeableGuard<Integer> look = highest.upgradeableRead()) {
 *     if (look.get() < 7) {
 *         try (WriteGuard<Integer> edit = look.upgrade()) {
 *             edit.set(7);
 *         }
 *     }
 * }
 * }</pre>
 *
 * <p>While an upgrade is open, every method but {@link #get()} throws {@link IllegalStateException}.
 *
 * @param <T> the value's type
 */
public final class UpgradeableGuard<T extends @Nullable Object> extends RwGuard<T> implements ReadGuard<T> {
    private boolean upgraded;

    UpgradeableGuard(RwLock<T> rwLock) {
        super(rwLock);
    }

    /** Waits for the plain readers to leave, and returns a write guard. Closing that comes back to this one. */
    @MustBeClosed
    public WriteGuard<T> upgrade() {
        WriteGuard<T> guard = newUpgrade();
        rwLock.lockWrite();
        upgraded = true;
        return guard;
    }

    /** Upgrades if no other thread is reading, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable WriteGuard<T> tryUpgrade() {
        WriteGuard<T> guard = newUpgrade();
        upgraded = rwLock.lock.writeLock().tryLock();
        return upgraded ? guard : null;
    }

    /** Waits up to {@code timeout} to upgrade, or returns null. Zero or less tries once. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable WriteGuard<T> tryUpgrade(Duration timeout) throws InterruptedException {
        WriteGuard<T> guard = newUpgrade();
        upgraded = RwLock.tryLock(rwLock.lock.writeLock(), timeout);
        return upgraded ? guard : null;
    }

    /** Closes this guard and returns one for a plain read, with no writer in between. */
    @MustBeClosed
    public ReadGuard<T> downgrade() {
        requireNoUpgrade("downgrade");
        return downgradeFrom(rwLock.upgradeLock());
    }

    @Override
    public void close() {
        if (needsRelease()) {
            requireNoUpgrade("close");
            rwLock.upgradeLock().unlock();
            markClosed();
        }
    }

    private WriteGuard<T> newUpgrade() {
        requireOpen();
        requireNoUpgrade("upgrade");
        requireOwnThread("upgrade");
        return new WriteGuard<>(rwLock, this);
    }

    private void requireNoUpgrade(String operation) {
        if (upgraded) {
            throw new IllegalStateException(
                    "Cannot " + operation + " this guard while its upgrade is open; close that first");
        }
    }

    void upgradeClosed() {
        upgraded = false;
    }
}
