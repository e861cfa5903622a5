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
public sealed interface UpgradeableGuard<T extends @Nullable Object> extends ReadGuard<T> permits UpgradeableHold {
    /** Waits for the plain readers to leave, and returns a write guard. Closing that comes back to this one. */
    @MustBeClosed
    WriteGuard<T> upgrade();

    /** Upgrades if no other thread is reading, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    @Nullable
    WriteGuard<T> tryUpgrade();

    /** Waits up to {@code timeout} to upgrade, or returns null. Zero or less tries once. */
    @MustBeClosed
    @CheckReturnValue
    @Nullable
    WriteGuard<T> tryUpgrade(Duration timeout) throws InterruptedException;

    /** Closes this guard and returns one for a plain read, with no writer in between. */
    @MustBeClosed
    ReadGuard<T> downgrade();
}
