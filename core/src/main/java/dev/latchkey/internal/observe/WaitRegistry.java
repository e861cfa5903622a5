package dev.latchkey.internal.observe;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadTable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hears of each wait for a parking lock as it begins and ends, and knows those that are under way. */
public final class WaitRegistry {
    private static final ThreadTable WAITS = new ThreadTable(256);

    /** Whether a wait has got under way since the slow-wait log last asked. */
    private static volatile boolean anyNew;

    static {
        Handles.initialize(
                lookup(), Reporter.class, Recording.class, Holders.class, HolderSearch.class, Profiles.class);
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
        if (!dormant) {
            woke(wait);
        }
    }

    /** A signal may be queueing a thread that sleeps on, and the slow-wait log has to know of that one too. */
    static void joining(QueuedWait wait) {
        if (Settings.SLOW_WAIT_NANOS > 0 && !wait.underWay) {
            woke(wait);
        }
    }

    /** A dormant wait's thread has set about taking the lock. It throws nothing, if the stack has room. */
    static void woke(QueuedWait wait) {
        wait.underWay = true;
        if (Settings.SLOW_WAIT_NANOS > 0 && !anyNew) {
            anyNew = true;
        }
        Reporter.startIfWanted();
    }

    /**
     * Unless the flight recorder wants the wait, this neither allocates nor blocks: the caller may hold the lock by
     * now.
     */
    static void ended(QueuedWait wait, boolean wasQueued, boolean acquired) {
        if (wasQueued && !wait.isForEvent()) {
            Reporter.offer(wait, acquired);
            Recording.finish(wait.recorded, wait.subject(), wait.lockName(), wait.mode(), acquired);
        }
        wait.awaited = null;
        ThreadTable table = wait.table;
        if (table != null) {
            table.cells[wait.cell] = null;
            wait.table = null; // The lock's line may refer to the wait for some time yet.
        }
    }

    /** Waiters call this, so it does without streams, whose first use takes milliseconds. */
    static @Nullable QueuedWait waitOf(long thread) {
        for (Object entry : WAITS.entriesNear(thread)) {
            if (entry instanceof QueuedWait wait && wait.threadId() == thread) {
                return wait;
            }
        }
        return null;
    }

    /** The waits that are queued now. */
    public static List<QueuedWait> queued() {
        return all().filter(QueuedWait::isQueued).toList();
    }

    /** The same, without those that are for an event. */
    public static List<QueuedWait> queuedForLocks() {
        return all().filter(wait -> wait.isQueued() && !wait.isForEvent()).toList();
    }

    static int count(Predicate<Object> test) {
        return WAITS.count(test);
    }

    static boolean anyUnderWay() {
        return count(wait -> ((QueuedWait) wait).underWay) > 0;
    }

    /** If it returns false, the last pass over {@link #all} saw every wait that is under way. */
    static boolean takeNews() {
        boolean news = anyNew;
        if (news) {
            anyNew = false;
        }
        return news;
    }

    static Stream<QueuedWait> all() {
        return WAITS.entries().stream().map(QueuedWait.class::cast);
    }
}
