package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the thread behind an id, which is all that a lock records of its holder. Making one lists the platform threads,
 * so a report makes one for all its waits. A search then takes constant time, however many threads wait.
 */
public final class Holders {
    private final Map<Long, Thread> platformThreads = new HashMap<>();

    public Holders() {
        ThreadGroup group = Daemons.outermostGroup();
        Thread[] alive = new Thread[2 * group.activeCount() + 16];
        for (Thread thread : Arrays.copyOf(alive, group.enumerate(alive))) {
            platformThreads.put(ThreadIds.of(thread), thread);
        }
    }

    /** Finds any platform thread that was alive as this was made, and any other that is waiting for a lock. */
    public @Nullable Thread find(long id) {
        if (!ThreadIds.isReal(id)) {
            return null;
        }
        Thread listed = platformThreads.get(id);
        return listed != null ? listed : findWaiting(id);
    }

    static @Nullable Thread findWaiting(long id) {
        QueuedWait wait = WaitRegistry.waitOf(id);
        return wait == null ? null : wait.thread();
    }

    /** For a single question. */
    public static @Nullable Thread findNow(long id) {
        return id == ThreadIds.current() ? Thread.currentThread() : new Holders().find(id);
    }
}
