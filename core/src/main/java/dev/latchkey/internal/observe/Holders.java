package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Finds the thread behind an id, which is all that a lock records of its holder. Making one lists the platform threads,
 * so a report makes one for all its waits. A search then takes constant time, however many threads wait.
 */
public final class Holders {
    /** One list serves all waiters that ask within this time. */
    private static final long FRESH_NANOS = 20_000_000;

    /** How long others leave the list to a waiter that has begun one, since it may fail or never run again. */
    private static final long LAPSE_NANOS = 100_000_000;

    /** No waiter begins a list before this time. */
    private static final AtomicLong NEXT_LIST_AT = new AtomicLong(Scheduler.nanoTime());

    /** Weak, so that it keeps no dead thread. */
    private static volatile WeakReference<@Nullable Holders> latest = new WeakReference<>(null);

    private final Map<Long, Thread> platformThreads = new HashMap<>();
    private final long listedAt;

    public Holders() {
        ThreadGroup group = Daemons.outermostGroup();
        Thread[] alive = new Thread[2 * group.activeCount() + 16];
        for (Thread thread : Arrays.copyOf(alive, group.enumerate(alive))) {
            platformThreads.put(ThreadIds.of(thread), thread);
        }
        listedAt = Scheduler.nanoTime();
    }

    /** Finds any platform thread that was alive as this was made, and any other that is waiting for a lock. */
    public @Nullable Thread find(long id) {
        if (!ThreadIds.isReal(id)) {
            return null;
        }
        Thread listed = platformThreads.get(id);
        return listed != null ? listed : findWaiting(id);
    }

    private static @Nullable Thread findWaiting(long id) {
        QueuedWait wait = WaitRegistry.waitOf(id);
        return wait == null ? null : wait.thread();
    }

    /** For a single question. */
    public static @Nullable Thread findNow(long id) {
        return id == ThreadIds.current() ? Thread.currentThread() : new Holders().find(id);
    }

    /**
     * For waiters, thousands of which may ask at once. One of them makes the list. The others do not wait for it: they
     * get null, and {@linkplain QueuedWait#asksAgain ask again}.
     */
    static @Nullable Thread findLately(long id, QueuedWait asker) {
        if (!ThreadIds.isReal(id)) {
            return null;
        }
        Holders known = latest.get();
        Thread thread = known == null ? findWaiting(id) : known.find(id);
        long now = Scheduler.nanoTime();
        if (thread != null || (known != null && now - known.listedAt <= FRESH_NANOS)) {
            return thread;
        }
        long allowedAt = NEXT_LIST_AT.get();
        if (now - allowedAt < 0 || !NEXT_LIST_AT.compareAndSet(allowedAt, now + LAPSE_NANOS)) {
            asker.asksAgain = true;
            return null;
        }
        known = new Holders();
        latest = new WeakReference<>(known);
        NEXT_LIST_AT.set(known.listedAt + FRESH_NANOS);
        return known.find(id);
    }
}
