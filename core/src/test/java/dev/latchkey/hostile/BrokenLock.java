package dev.latchkey.hostile;

import dev.latchkey.internal.jvm.Scheduler;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/** A lock with three faults on purpose, which the error injection has to find. It is woven like the library. */
final class BrokenLock extends LockAdapter {
    private final AtomicBoolean locked = new AtomicBoolean();
    private volatile Thread owner;

    @Override
    public void lock() {
        while (!tryLock()) {
            Scheduler.nap(100_000);
        }
    }

    @Override
    public boolean tryLock() {
        if (!locked.compareAndSet(false, true)) {
            return false;
        }
        owner = Thread.currentThread(); // An overflow here leaves the lock held by nobody.
        return true;
    }

    @Override
    public boolean tryLock(long time, TimeUnit unit) {
        return tryLock();
    }

    @Override
    public void unlock() {
        if (!new AtomicReference<>(owner).compareAndSet(Thread.currentThread(), null)) { // Allocates.
            throw new IllegalMonitorStateException();
        }
        owner = null;
        locked.set(false); // After an overflow here, the unlock has not happened and cannot be repeated.
    }
}
