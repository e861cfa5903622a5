package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Logs the waits that have outlasted {@code latchkey.slowWait}, one entry for all who stand behind one holder. */
final class SlowWaits {
    /*
     * It goes over the waits only when one can have become slow: one that the last pass saw, or one that has begun
     * since. So waits that are idle, or have been logged, cost nothing by themselves.
     */

    /** How long it logs before the listeners get their turn. */
    private static final long SLICE_NANOS = 10_000_000;

    /** Passes are this far apart for each wait in them, which keeps them to a few hundredths of a core. */
    private static final long REST_A_WAIT_NANOS = 2_000;

    /** The waits of each lock that has one to be logged. */
    private final Queue<List<QueuedWait>> backlog = new ArrayDeque<>();

    /** Those of this slice's holders. Taking one stops its thread, which may hold many locks. */
    private final Map<Long, String> stacks = new HashMap<>();

    private @Nullable Holders holders;
    private long passAt = Scheduler.nanoTime();

    // Both count from the last pass.
    private long dueNanos;
    private long restNanos;

    /** Returns whether there is more to log. */
    boolean logSome() {
        if (WaitRegistry.takeNews()) {
            dueNanos = Math.min(dueNanos, Settings.SLOW_WAIT_NANOS);
        }
        if (backlog.isEmpty() && Scheduler.nanoTime() - passAt >= Math.max(dueNanos, restNanos)) {
            findSlow();
        }
        for (long end = Deadline.after(SLICE_NANOS); !backlog.isEmpty() && !Deadline.hasPassed(end); ) {
            log(backlog.remove());
        }
        stacks.clear();
        holders = backlog.isEmpty() ? null : holders;
        return !backlog.isEmpty();
    }

    private void findSlow() {
        passAt = Scheduler.nanoTime();
        List<QueuedWait> all = WaitRegistry.all().toList();
        restNanos = all.size() * REST_A_WAIT_NANOS;
        dueNanos = Deadline.FOREVER;
        Map<ObservedLock, List<QueuedWait>> slow = new LinkedHashMap<>();
        for (QueuedWait wait : all) {
            if (wait.underWay && !wait.logged && !wait.isForEvent()) {
                if (isDue(wait)) {
                    slow.putIfAbsent(wait.lock(), new ArrayList<>());
                } else {
                    long waited = wait.isQueued() ? passAt - wait.joinedAt() : 0;
                    dueNanos = Math.min(dueNanos, Settings.SLOW_WAIT_NANOS - waited);
                }
            }
        }
        for (QueuedWait wait : slow.isEmpty() ? List.<QueuedWait>of() : all) {
            List<QueuedWait> line = slow.get(wait.lock());
            if (line != null && wait.isQueued()) {
                line.add(wait);
            }
        }
        backlog.addAll(slow.values());
    }

    private boolean isDue(QueuedWait wait) {
        return !wait.logged && wait.isQueued() && passAt - wait.joinedAt() >= Settings.SLOW_WAIT_NANOS;
    }

    private void log(List<QueuedWait> waits) {
        List<QueuedWait> due = waits.stream().filter(this::isDue).toList();
        if (due.isEmpty()) {
            return;
        }
        QueuedWait oldest = Collections.min(due, Comparator.comparingLong(wait -> wait.joinedAt() - passAt));
        long holder = oldest.lock().holder(oldest.mode());
        if (waits.stream().noneMatch(wait -> wait.logged && wait.loggedHolder == holder)) {
            Thread waiter = oldest.thread();
            String entry = waiter == null ? "" : waiting(oldest, waiter, waits.size()) + inTheWay(oldest, holder);
            if (!oldest.isQueued()) {
                dueNanos = 0; // The stacks may be those of something else. The next pass tries the others again.
                return;
            }
            Reporter.warn("dev.latchkey.slowWait", entry, null);
        }
        for (QueuedWait wait : due) {
            wait.logged = true;
            wait.loggedHolder = holder;
        }
    }

    private static String waiting(QueuedWait wait, Thread waiter, int count) {
        return Names.of(waiter, wait.threadId()) + " has waited " + (Scheduler.nanoTime() - wait.joinedAt()) / 1_000_000
                + " ms for " + Names.wanted(wait)
                + (count == 1 ? "" : "; " + count + " threads are waiting")
                + Names.trace(List.of(waiter.getStackTrace()));
    }

    private String inTheWay(QueuedWait wait, long holder) {
        if (holder != ThreadIds.NONE) {
            Acquisition tracked = wait.observer().acquisitionBy(holder);
            return "\nIt is held by "
                    + (tracked == null ? describe(holder) : describe(holder, tracked))
                    + Names.lockedAt(tracked);
        }
        long[] readers = wait.lock().readers().toArray();
        return readers.length == 0
                ? ""
                : "\nIt is read by " + (readers.length == 1 ? "" : readers.length + ", among them ")
                        + describe(readers[0]);
    }

    private String describe(long id) {
        holders = holders == null ? new Holders() : holders;
        Thread thread = holders.find(id);
        return thread == null ? ThreadIds.describe(id) : Names.of(thread, id) + stackOf(thread, id);
    }

    private String describe(long id, Acquisition tracked) {
        Thread thread = tracked.thread();
        return tracked.who(id) + (thread == null || id == ThreadIds.DETACHED ? "" : stackOf(thread, id));
    }

    private String stackOf(Thread thread, long id) {
        return stacks.computeIfAbsent(id, absent -> Names.trace(List.of(thread.getStackTrace())));
    }
}
