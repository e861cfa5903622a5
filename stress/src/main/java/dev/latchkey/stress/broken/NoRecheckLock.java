package dev.latchkey.stress.broken;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** For two threads. Announces itself and parks without looking at the lock again, so it can sleep for ever. */
public final class NoRecheckLock extends PlainLock {
    /** The window is held open, as spinning does in a real lock, so that a short run is sure to hit it. */
    private static final long WINDOW_NANOS = 30_000;

    private final AtomicBoolean locked = new AtomicBoolean();
    private volatile @Nullable Thread waiter;

    @Override
    public void lock() {
        while (!locked.compareAndSet(false, true)) {
            Scheduler.spinFor(WINDOW_NANOS);
            waiter = Thread.currentThread();
            Scheduler.park(this, Deadline.FOREVER, Deadline.FOREVER);
        }
    }

    @Override
    public void unlock() {
        locked.set(false);
        Thread sleeper = waiter;
        if (sleeper != null) {
            Scheduler.unpark(sleeper);
        }
    }
}
