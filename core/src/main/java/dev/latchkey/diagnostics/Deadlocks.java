package dev.latchkey.diagnostics;

import dev.latchkey.internal.LockWait;
import dev.latchkey.internal.Names;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
 * ThreadMXBean.findDeadlockedThreads()}.
 */
public final class Deadlocks {
    /** One thread's part in a cycle. */
    public static final class Wait {
        private final Thread thread;
        private final Object lock;
        private final List<StackTraceElement> stack;
        private final String summary;

        private Wait(LockWait wait, LockWait obstacle) {
            thread = wait.thread();
            lock = wait.lock();
            stack = List.of(thread.getStackTrace());
            boolean queuedBehind = obstacle.lock() == lock && wait.holderWait() != obstacle;
            summary = name(wait) + " waits for " + wait.mode() + Names.of(lock)
                    + (queuedBehind ? ", behind " : ", held by ") + name(obstacle);
        }

        private static String name(LockWait wait) {
            return "\"" + wait.thread().getName() + "\" #" + wait.threadId();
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
            return summary + Names.trace(stack);
        }
    }

    /** Threads that each wait for the next, and the last for the first. */
    public static final class Cycle {
        private final List<Wait> waits;

        private Cycle(List<LockWait> members) {
            waits = IntStream.range(0, members.size())
                    .mapToObj(i -> new Wait(members.get(i), members.get((i + 1) % members.size())))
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

    /** A wait on the search's path, and its edges that are yet to be followed. */
    private record Step(LockWait from, Iterator<LockWait> edges) {}

    private Deadlocks() {}

    /**
     * Returns the cycles that exist now, or an empty list. Where cycles overlap, not every one is listed. A thread that
     * is stuck behind a cycle, but is no part of it, is left out.
     */
    public static List<Cycle> find() {
        List<LockWait> all = LockWait.all();
        List<Cycle> cycles = new ArrayList<>();
        Set<LockWait> seen = new HashSet<>();
        for (LockWait root : all) {
            if (root.isWaiting() && seen.add(root)) {
                search(root, all, seen, cycles);
            }
        }
        return List.copyOf(cycles);
    }

    /** Depth first, without recursion: a chain of virtual threads can be very long. */
    private static void search(LockWait root, List<LockWait> all, Set<LockWait> seen, List<Cycle> cycles) {
        List<Step> path =
                new ArrayList<>(List.of(new Step(root, root.obstacles(all).iterator())));
        Map<LockWait, Integer> depths = new HashMap<>(Map.of(root, 0));
        while (!path.isEmpty()) {
            Step step = path.get(path.size() - 1);
            if (!step.edges().hasNext()) {
                path.remove(path.size() - 1);
                depths.remove(step.from());
                continue;
            }
            LockWait next = step.edges().next();
            Integer depth = depths.get(next);
            if (depth != null) {
                List<LockWait> members = path.subList(depth, path.size()).stream()
                        .map(Step::from)
                        .toList();
                confirm(members, all).ifPresent(cycles::add);
            } else if (next.isWaiting() && seen.add(next)) {
                depths.put(next, path.size());
                path.add(new Step(next, next.obstacles(all).iterator()));
            }
        }
    }

    /** Checks before taking stacks, which is costly, and again after, so that they are the stacks of these waits. */
    private static Optional<Cycle> confirm(List<LockWait> members, List<LockWait> all) {
        if (!stands(members, all)) {
            return Optional.empty();
        }
        Cycle cycle = new Cycle(members);
        return stands(members, all) ? Optional.of(cycle) : Optional.empty();
    }

    /** Reads the edges again, since one that rests on a place in a queue can go while its waits stay. */
    private static boolean stands(List<LockWait> members, List<LockWait> all) {
        return IntStream.range(0, members.size())
                        .allMatch(i -> members.get(i).obstacles(all).contains(members.get((i + 1) % members.size())))
                && members.stream().allMatch(LockWait::isWaiting);
    }
}
