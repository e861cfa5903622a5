package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Scheduler;
import java.util.concurrent.atomic.AtomicLong;

/** Hears of each wait that ends while it is subscribed, on the {@link Reporter}'s thread. */
public abstract class Listener {
    final long since = Scheduler.nanoTime();

    /** Waits that ended while it was subscribed, and that the queue had no room for. */
    public final AtomicLong dropped = new AtomicLong();

    protected abstract void ended(QueuedWait wait, Thread thread, long nanos, boolean acquired);
}
