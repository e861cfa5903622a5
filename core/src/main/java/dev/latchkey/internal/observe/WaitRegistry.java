package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.ThreadTable;
import java.util.List;

/** Hears of each wait for a parking lock as it begins and ends, and knows those that are under way. */
public final class WaitRegistry {
    private static final ThreadTable WAITS = new ThreadTable(256);

    private WaitRegistry() {}

    /** The thread takes and releases no other lock until the wait has ended. */
    public static void began(QueuedWait wait) {
        WAITS.add(wait.threadId(), wait);
    }

    /** It neither allocates nor blocks, since the caller may hold the lock by now. */
    public static void ended(QueuedWait wait) {
        ThreadTable table = WAITS.find(wait.threadId(), wait);
        if (table != null) {
            table.cells[table.indexOf(wait.threadId(), wait)] = null;
        }
    }

    /** The waits that are queued now. */
    public static List<QueuedWait> queued() {
        return WAITS.entries()
                .map(QueuedWait.class::cast)
                .filter(QueuedWait::isQueued)
                .toList();
    }
}
