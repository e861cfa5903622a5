package dev.latchkey;

import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The one {@link UpgradeableGuard}. */
final class UpgradeableHold<T extends @Nullable Object> extends RwHold<T> implements UpgradeableGuard<T> {
    boolean upgraded;

    UpgradeableHold(RwLock<T> rwLock) {
        super(rwLock);
    }

    @Override
    @MustBeClosed
    public WriteGuard<T> upgrade() {
        WriteGuard<T> guard = newUpgrade();
        rwLock.lockWrite();
        upgraded = true;
        return guard;
    }

    @Override
    @MustBeClosed
    @CheckReturnValue
    public @Nullable WriteGuard<T> tryUpgrade() {
        WriteGuard<T> guard = newUpgrade();
        upgraded = rwLock.lock().writeLock().tryLock();
        return upgraded ? guard : null;
    }

    @Override
    @MustBeClosed
    @CheckReturnValue
    public @Nullable WriteGuard<T> tryUpgrade(Duration timeout) throws InterruptedException {
        WriteGuard<T> guard = newUpgrade();
        upgraded = RwLock.tryLock(rwLock.lock().writeLock(), timeout);
        return upgraded ? guard : null;
    }

    @Override
    @MustBeClosed
    public ReadGuard<T> downgrade() {
        requireNoUpgrade("downgrade");
        return downgradeFrom(rwLock.upgradeLock());
    }

    @Override
    public void close() {
        if (needsRelease()) {
            if (upgraded) {
                throw upgradeIsOpen("close");
            }
            rwLock.upgradeLock().unlock();
            state = CLOSED;
        }
    }

    private WriteGuard<T> newUpgrade() {
        requireOpen();
        requireNoUpgrade("upgrade");
        requireOwnThread("upgrade");
        return new WriteHold<>(rwLock, this);
    }

    private void requireNoUpgrade(String operation) {
        if (upgraded) {
            throw upgradeIsOpen(operation);
        }
    }

    private static IllegalStateException upgradeIsOpen(String operation) {
        return new IllegalStateException(
                "Cannot " + operation + " this guard while its upgrade is open; close that first");
    }
}
