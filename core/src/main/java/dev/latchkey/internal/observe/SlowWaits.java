package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Logs the waits that have outlasted {@code latchkey.slowWait}, one entry for all who stand behind one holder. */
final class SlowWaits {
    private SlowWaits() {}

    static void log() {
        long now = Scheduler.nanoTime();
        Map<ObservedLock, List<QueuedWait>> byLock = WaitRegistry.queuedForLocks().stream()
                .filter(wait -> wait.thread() != Thread.currentThread())
                .collect(Collectors.groupingBy(QueuedWait::lock));
        byLock.values().forEach(waits -> log(waits, now));
    }

    private static void log(List<QueuedWait> waits, long now) {
        List<QueuedWait> due = waits.stream()
                .filter(wait -> !wait.logged && now - wait.joinedAt() >= Settings.SLOW_WAIT_NANOS)
                .toList();
        if (due.isEmpty()) {
            return;
        }
        QueuedWait oldest = Collections.min(due, Comparator.comparingLong(wait -> wait.joinedAt() - now));
        long holder = oldest.lock().holder(oldest.mode());
        Thread waiter = oldest.thread();
        if (waiter == null) {
            return;
        }
        if (waits.stream().noneMatch(wait -> wait.logged && wait.loggedHolder == holder)) {
            String entry = entry(oldest, waiter, now, holder, waits.size());
            if (!oldest.isQueued()) {
                return;
            } // The stacks may be those of something else.
            Reporter.warn("dev.latchkey.slowWait", entry, null);
        }
        for (QueuedWait wait : due) {
            wait.logged = true;
            wait.loggedHolder = holder;
        }
    }

    private static String entry(QueuedWait wait, Thread waiter, long now, long holder, int count) {
        StringBuilder text = new StringBuilder(Names.of(waiter, wait.threadId()))
                .append(" has waited ")
                .append((now - wait.joinedAt()) / 1_000_000)
                .append(" ms for ")
                .append(Names.wanted(wait, wait.subject()))
                .append(count == 1 ? "" : "; " + count + " threads are waiting")
                .append(Names.trace(List.of(waiter.getStackTrace())));
        if (holder != ThreadIds.NONE) {
            text.append(describe("It is held by ", holder));
        } else {
            long[] readers = wait.lock().readers().toArray();
            if (readers.length > 0) {
                text.append(describe("It is read by " + readers.length + ", among them ", readers[0]));
            }
        }
        return text.toString();
    }

    private static String describe(String opening, long id) {
        Thread thread = Holders.findNow(id);
        return "\n" + opening
                + (thread == null
                        ? ThreadIds.describe(id)
                        : Names.of(thread, id) + Names.trace(List.of(thread.getStackTrace())));
    }
}
