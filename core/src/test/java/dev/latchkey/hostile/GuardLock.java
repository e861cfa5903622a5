package dev.latchkey.hostile;

import dev.latchkey.Mutex;
import dev.latchkey.MutexGuard;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;

/** Drives the guard forms of a mutex as a {@link Lock}. An unlock that throws keeps its guard, and can be repeated. */
@SuppressWarnings({"MustBeClosedChecker", "ThreadLocalUsage"})
final class GuardLock extends LockAdapter {
    private final Mutex<?> mutex;
    private final ThreadLocal<MutexGuard<?>> guard = new ThreadLocal<>();

    GuardLock(Mutex<?> mutex) {
        this.mutex = mutex;
    }

    private boolean keep(MutexGuard<?> taken) {
        if (taken != null) {
            guard.set(taken);
        }
        return taken != null;
    }

    @Override
    public void lock() {
        keep(mutex.lock());
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        keep(mutex.lockInterruptibly());
    }

    void lockWhen(BooleanSupplier ready) throws InterruptedException {
        keep(mutex.lockWhen(value -> ready.getAsBoolean()));
    }

    @Override
    public boolean tryLock() {
        return keep(mutex.tryLock());
    }

    @Override
    public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
        return keep(mutex.tryLock(Duration.ofNanos(unit.toNanos(time))));
    }

    @Override
    public void unlock() {
        MutexGuard<?> held = guard.get();
        if (held == null) {
            throw new IllegalMonitorStateException();
        }
        held.close();
        guard.set(null);
    }
}
