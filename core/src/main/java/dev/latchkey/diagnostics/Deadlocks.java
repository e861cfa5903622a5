package dev.latchkey.diagnostics;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.QueuedWait;
import dev.latchkey.internal.observe.WaitGraph;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds threads that wait for each other on the parking locks, virtual threads included.
 *
 * <pre>{@code
 * for (Deadlocks.Cycle cycle : Deadlocks.find()) {
 *     System.err.println(cycle); // who waits for what, who holds it, and where
 * }
 * }</pre>
 *
 * <p>It is always available, stops no thread, and costs the uncontended path nothing. It sees waits for {@code
 * ParkingLock}, {@code ReentrantParkingLock} and all modes of {@code ParkingReadWriteLock}, and so for whatever is
 * built on them, unless their timeout is a second or less. It does not see spinning locks, monitors or the JDK's locks,
 * nor a cycle that passes through one.
 *
 * <p>A cycle of platform threads and exclusive holds also shows in {@code jstack} and {@code
 * ThreadMXBean.findDeadlockedThreads()} once its threads have waited a quarter of a second, even if it passes through
 * monitors or the JDK's locks.
 */
public final class Deadlocks {
    /** One thread's part in a cycle. */
    public static final class Wait {
        private final Thread thread;
        private final Object lock;
        private final List<StackTraceElement> stack;
        private final String summary;
        private final String lockedAt;

        private Wait(QueuedWait wait, Thread thread, QueuedWait obstacle, Thread inTheWay) {
            this.thread = thread;
            lock = wait.lock().rawLock();
            stack = List.of(thread.getStackTrace());
            summary = Names.of(thread, wait.threadId()) + " waits for "
                    + Names.wanted(wait)
                    + (isQueuedBehind(wait, obstacle) ? ", behind " : ", held by ")
                    + Names.of(inTheWay, obstacle.threadId());
            boolean holds = wait.inTheWay() == obstacle.threadId();
            lockedAt = Names.lockedAt(holds ? wait.observer().acquisitionBy(obstacle.threadId()) : null);
        }

        /** Returns the thread that waits. */
        public Thread thread() {
            return thread;
        }

        /** Returns the lock that it waits for. For a read-write lock that is the whole, not one of its views. */
        public Object lock() {
            return lock;
        }

        /** Returns where it waits. */
        public List<StackTraceElement> stack() {
            return stack;
        }

        /** Says who waits for what and who is in the way, followed by the stack. */
        @Override
        public String toString() {
            return summary + Names.trace(stack) + lockedAt;
        }
    }

    /** Threads that each wait for the next, and the last for the first. */
    public static final class Cycle {
        private final List<Wait> waits;

        private Cycle(List<QueuedWait> members, List<Thread> threads) {
            int size = members.size();
            waits = IntStream.range(0, size)
                    .mapToObj(i -> new Wait(
                            members.get(i), threads.get(i), members.get((i + 1) % size), threads.get((i + 1) % size)))
                    .toList();
        }

        /** Returns each thread's wait, in the order of the cycle. */
        public List<Wait> waits() {
            return waits;
        }

        /** Returns the threads, in the order of the cycle. */
        public List<Thread> threads() {
            return waits.stream().map(Wait::thread).toList();
        }

        /** Returns the lock that each of those threads waits for. */
        public List<Object> locks() {
            return waits.stream().map(Wait::lock).toList();
        }

        /** Returns the report. */
        @Override
        public String toString() {
            return waits.stream()
                    .map(Wait::toString)
                    .collect(Collectors.joining("\n", "Deadlock among " + waits.size() + " threads:\n", ""));
        }
    }

    /** How long a member that only its place in a queue holds up may take to be seen parked. */
    private static final long PARKING_NANOS = 100_000_000;

    private Deadlocks() {}

    /**
     * Returns the cycles that exist now, or an empty list. Where cycles overlap, not every one is listed. A thread that
     * is stuck behind a cycle, but is no part of it, is left out.
     */
    public static List<Cycle> find() {
        Map<List<QueuedWait>, Cycle> suspects = new LinkedHashMap<>();
        long deadline = Deadline.after(PARKING_NANOS);
        for (List<QueuedWait> members : new WaitGraph().cycles()) {
            List<Thread> threads = members.stream()
                    .map(QueuedWait::thread)
                    .filter(Objects::nonNull)
                    .toList();
            if (threads.size() == members.size() && haveSettled(members, threads, deadline)) {
                suspects.put(members, new Cycle(members, threads));
            }
        }
        if (!suspects.isEmpty()) {
            WaitGraph later = new WaitGraph(); // After the stacks were taken, so that they are those of these waits.
            suspects.keySet().removeIf(members -> !later.confirms(members));
        }
        return List.copyOf(suspects.values());
    }

    /** A member that is behind another in a queue may yet be in a try that began before the other came. */
    private static boolean haveSettled(List<QueuedWait> members, List<Thread> threads, long deadline) {
        for (int i = 0; i < members.size(); i++) {
            QueuedWait member = members.get(i);
            while (isQueuedBehind(member, members.get((i + 1) % members.size()))
                    && LockSupport.getBlocker(threads.get(i)) == null) {
                if (!member.isQueued() || Deadline.hasPassed(deadline)) {
                    return false;
                }
                Scheduler.pause(1);
            }
        }
        return true;
    }

    private static boolean isQueuedBehind(QueuedWait wait, QueuedWait obstacle) {
        return obstacle.lock() == wait.lock() && wait.lock().holder(wait.mode()) != obstacle.threadId();
    }
}
