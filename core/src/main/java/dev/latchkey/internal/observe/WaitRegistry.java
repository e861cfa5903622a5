package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Hears of each wait for a parking lock as it begins and ends, and knows those that are under way. */
public final class WaitRegistry {
    private static final ThreadTable WAITS = new ThreadTable(256);

    static {
        Handles.initialize(Reporter.class, Recording.class, Holders.class);
    }

    private WaitRegistry() {}

    /**
     * The thread takes and releases no other lock until the wait has ended. A wait that is {@code dormant} is a
     * condition's, which a signal may queue without waking it.
     */
    static void began(QueuedWait wait, boolean dormant) {
        wait.recorded = Recording.prepare(wait);
        ThreadTable table;
        do {
            table = WAITS.withRoomFor(wait.threadId());
            wait.cell = table.claim(wait.threadId(), wait);
        } while (wait.cell < 0);
        wait.table = table;
        if (!dormant || Settings.SLOW_WAIT_NANOS > 0) {
            woke(wait);
        }
    }

    /** A dormant wait's thread has set about taking the lock. It throws nothing, if the stack has room. */
    static void woke(QueuedWait wait) {
        wait.underWay = true;
        Reporter.startIfWanted();
    }

    /**
     * Unless the flight recorder wants the wait, this neither allocates nor blocks: the caller may hold the lock by
     * now.
     */
    static void ended(QueuedWait wait, boolean wasQueued, boolean acquired) {
        if (wasQueued && !wait.isForEvent()) {
            Reporter.offer(wait, acquired);
            Recording.finish(wait, acquired);
        }
        ThreadTable table = wait.table;
        if (table != null) {
            table.cells[wait.cell] = null;
            wait.table = null; // The lock's line may refer to the wait for some time yet.
        }
    }

    /** The waits that are queued now. Waiters call this, so it does without streams, whose first use takes milliseconds. */
    public static List<QueuedWait> queued() {
        List<QueuedWait> queued = new ArrayList<>();
        for (Object entry : WAITS.entries()) {
            if (entry instanceof QueuedWait wait && wait.isQueued()) {
                queued.add(wait);
            }
        }
        return queued;
    }

    /** The same, without those that are for an event. */
    public static List<QueuedWait> queuedForLocks() {
        return all().filter(wait -> wait.isQueued() && !wait.isForEvent()).toList();
    }

    static int count(Predicate<Object> test) {
        return WAITS.count(test);
    }

    static boolean anyUnderWay() {
        return all().anyMatch(wait -> wait.underWay);
    }

    private static Stream<QueuedWait> all() {
        return WAITS.entries().stream().map(QueuedWait.class::cast);
    }
}
