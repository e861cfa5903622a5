package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the thread behind an id, which is all that a lock records of its holder. */
public final class Holders {
    /** Listing the threads takes time linear in them, so one list serves all who ask within this time. */
    private static final long FRESH_NANOS = 20_000_000;

    private record Census(Map<Long, Thread> threads, long takenAt) {}

    /** Weak, so that it keeps no dead thread. */
    private static volatile WeakReference<@Nullable Census> latest = new WeakReference<>(null);

    private Holders() {}

    /** Finds any platform thread that is alive, and any other that is waiting for a lock. */
    public static @Nullable Thread find(long id) {
        if (!ThreadIds.isReal(id)) {
            return null;
        }
        Census census = latest.get();
        if (census == null
                || (!census.threads().containsKey(id) && Scheduler.nanoTime() - census.takenAt() > FRESH_NANOS)) {
            census = new Census(list(), Scheduler.nanoTime());
            latest = new WeakReference<>(census);
        }
        return census.threads().get(id);
    }

    /** The same, for a caller that can afford to list the threads. */
    public static @Nullable Thread findNow(long id) {
        return id == ThreadIds.current() ? Thread.currentThread() : ThreadIds.isReal(id) ? list().get(id) : null;
    }

    public static Map<Long, Thread> list() {
        Map<Long, Thread> threads = new HashMap<>();
        for (QueuedWait wait : WaitRegistry.queued()) {
            Thread thread = wait.thread();
            if (thread != null) {
                threads.put(wait.threadId(), thread);
            }
        }
        ThreadGroup group = Daemons.outermostGroup();
        Thread[] alive = new Thread[2 * group.activeCount() + 16];
        for (Thread thread : Arrays.copyOf(alive, group.enumerate(alive))) {
            threads.put(ThreadIds.of(thread), thread);
        }
        threads.remove(ThreadIds.NONE);
        return threads;
    }
}
