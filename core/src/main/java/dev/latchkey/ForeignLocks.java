package dev.latchkey;

import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.locks.RawLock;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;

/** Waits for locks that may come from outside the library, and so know nothing of non-blocking regions. */
final class ForeignLocks {
    private ForeignLocks() {}

    static boolean isOwn(Lock lock) {
        return lock.getClass().getPackageName().equals(RawLock.class.getPackageName());
    }

    static void lock(Lock lock) {
        if (!tookInsideRegion(lock)) {
            lock.lock();
        }
    }

    static void lockInterruptibly(Lock lock) throws InterruptedException {
        if (!tookInsideRegionInterruptibly(lock)) {
            lock.lockInterruptibly();
        }
    }

    static boolean tryLock(Lock lock, long timeoutNanos) throws InterruptedException {
        return (timeoutNanos > 0 && tookInsideRegionInterruptibly(lock))
                || lock.tryLock(timeoutNanos, TimeUnit.NANOSECONDS);
    }

    private static boolean tookInsideRegionInterruptibly(Lock lock) throws InterruptedException {
        if (Regions.isInside() && !isOwn(lock)) {
            Interrupts.throwIfInterrupted();
        }
        return tookInsideRegion(lock);
    }

    /** Inside a region, takes a foreign lock by a try or throws. Returns false where the caller should just wait. */
    private static boolean tookInsideRegion(Lock lock) {
        if (!Regions.isInside() || isOwn(lock)) {
            return false;
        }
        if (Settings.CHECKS || !lock.tryLock()) {
            throw Regions.refusal(Names.kind(lock.getClass()));
        }
        return true;
    }
}
