package dev.latchkey.locks;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;

/**
 * A read-write lock with a third mode, for a reader that may decide to write.
 *
 * <pre>{@code
 * UpgradeableReadWriteLock lock = new ParkingReadWriteLock();
 * List<String> names = new ArrayList<>();
 *
 * lock.upgradeLock().lock();
 * try {
 *     if (names.isEmpty()) {
 *         lock.writeLock().lock(); // names is still empty: no other writer got in
 *         try {
 *             names.add("first");
 *         } finally {
 *             lock.writeLock().unlock();
 *         }
 *     }
 * } finally {
 *     lock.upgradeLock().unlock();
 * }
 * }</pre>
 *
 * <p>The holder of the write lock or the upgrade lock can always take the read lock, also by a try. That is how it
 * downgrades.
 */
public interface UpgradeableReadWriteLock extends ReadWriteLock {
    /**
     * Returns the upgrade lock. One thread at a time holds it, beside any number of plain readers, new ones too. It
     * keeps out every writer but its holder, who upgrades by taking {@link #writeLock()}. It has no conditions.
     */
    Lock upgradeLock();
}
