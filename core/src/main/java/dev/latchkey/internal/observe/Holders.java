package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the thread behind an id, which is all that a lock records of its holder. Making one lists the platform threads,
 * so a report makes one for all its waits. A search then takes constant time, however many threads wait.
 */
public final class Holders {
    /** One list serves all waiters that ask within this time. */
    private static final long FRESH_NANOS = 20_000_000;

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
        QueuedWait wait = listed == null ? WaitRegistry.waitOf(id) : null;
        return wait == null ? listed : wait.thread();
    }

    /** For a single question. */
    public static @Nullable Thread findNow(long id) {
        return id == ThreadIds.current() ? Thread.currentThread() : new Holders().find(id);
    }

    /** For waiters, many of which may ask at once. */
    static @Nullable Thread findLately(long id) {
        Holders known = latest.get();
        Thread thread = known == null ? null : known.find(id);
        if (thread == null && (known == null || Scheduler.nanoTime() - known.listedAt > FRESH_NANOS)) {
            known = new Holders();
            latest = new WeakReference<>(known);
            return known.find(id);
        }
        return thread;
    }
}
