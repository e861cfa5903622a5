package dev.latchkey;

import com.google.errorprone.annotations.MustBeClosed;
import org.jspecify.annotations.Nullable;

/** The one {@link WriteGuard}. */
final class WriteHold<T extends @Nullable Object> extends RwHold<T> implements WriteGuard<T> {
    private final @Nullable UpgradeableHold<T> parent;

    WriteHold(RwLock<T> rwLock, @Nullable UpgradeableHold<T> parent) {
        super(rwLock);
        this.parent = parent;
    }

    @Override
    public void set(T value) {
        requireOpen();
        rwLock.value = value;
    }

    @Override
    @MustBeClosed
    public ReadGuard<T> downgrade() {
        requireOpen();
        if (parent != null) {
            throw new IllegalStateException(
                    "An upgrade cannot be downgraded; close it to go back to the upgradeable read");
        }
        return downgradeFrom(rwLock.lock().writeLock());
    }

    @Override
    public void close() {
        release(); // One call and no more; see AbstractGuard.
    }

    private void release() {
        if (needsRelease()) {
            if (Releases.APART) {
                Releases.write(rwLock);
            } else {
                rwLock.unlockWrite();
            }
            state = CLOSED;
            if (parent != null) {
                parent.upgraded = false;
            }
        }
    }
}
