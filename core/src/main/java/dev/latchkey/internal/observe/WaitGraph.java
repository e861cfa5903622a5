package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Deadline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Which waits cannot end before which others. Building and searching it take time linear in the waits. */
public final class WaitGraph {
    /*
     * Only waiting threads can be in a cycle, so the registry of waits is all the bookkeeping.
     *
     * What keeps a cycle true on busy locks: while a thread is queued it holds the same locks as when it began to wait,
     * plus at the very end the one that it waits for. An edge rests only on holds of the first kind, and is read after
     * its target was found queued. If every wait of a cycle is still queued afterwards, all its edges held at once.
     *
     * Every writer waits for every reader, which would be a quadratic number of edges. So only a lock's senior writer
     * gets those, and whoever cannot end before that writer could gets one edge, to it.
     */

    /** A wait that will give up sooner than this is a way round deadlock, not a case of it. */
    private static final long SHORTEST_COUNTED_NANOS = 1_000_000_000;

    /** A wait on the search's path, and its edges that are yet to be followed. */
    private record Step(QueuedWait from, Iterator<QueuedWait> edges) {}

    private final Map<Long, QueuedWait> byThread = new HashMap<>();
    private final Map<QueuedWait, Set<QueuedWait>> edges = new LinkedHashMap<>();

    /** Reads the waits that there are now. */
    public WaitGraph() {
        Map<ObservedLock, List<QueuedWait>> byLock = new HashMap<>();
        for (QueuedWait wait : WaitRegistry.queued()) {
            if (wait.deadline() == Deadline.NEVER || wait.deadline() - wait.joinedAt() > SHORTEST_COUNTED_NANOS) {
                byThread.put(wait.threadId(), wait);
                edges.put(wait, new LinkedHashSet<>());
                byLock.computeIfAbsent(wait.lock(), lock -> new ArrayList<>()).add(wait);
            }
        }
        byLock.forEach(this::addEdges);
    }

    private void addEdges(ObservedLock lock, List<QueuedWait> waits) {
        QueuedWait senior = null;
        for (QueuedWait wait : waits) {
            addHolder(wait, lock.holder(wait.mode()));
            if (wait.mode() == Mode.PROMOTE
                    || (wait.mode() == Mode.EXCLUSIVE
                            && (senior == null || (senior.mode() != Mode.PROMOTE && isOlder(wait, senior))))) {
                senior = wait;
            }
        }
        long[] readers = senior == null ? new long[0] : lock.readers().toArray();
        if (senior == null || readers.length == 0) {
            return;
        }
        for (long reader : readers) {
            addHolder(senior, reader);
        }
        for (QueuedWait wait : waits) {
            boolean behind = switch (wait.mode()) {
                case READ -> isOlder(senior, wait) && senior.isArmed() && lock.holdsUpReaders(senior);
                case UPGRADE -> isOlder(senior, wait) && senior.isArmed(); // One that is awake may be passed over.
                default -> wait != senior;
            };
            if (behind) {
                edgesOf(wait).add(senior);
            }
        }
    }

    /** A holder that waits for the same lock has just been given it, unless it is promoting its upgrade lock. */
    private void addHolder(QueuedWait wait, long thread) {
        QueuedWait holder = byThread.get(thread);
        if (holder != null
                && holder != wait
                && (holder.lock() != wait.lock() || (holder.mode() == Mode.PROMOTE && wait.mode() != Mode.READ))) {
            edgesOf(wait).add(holder);
        }
    }

    private static boolean isOlder(QueuedWait one, QueuedWait other) {
        return one.joinedAt() - other.joinedAt() < 0;
    }

    private Set<QueuedWait> edgesOf(QueuedWait wait) {
        return edges.getOrDefault(wait, Set.of());
    }

    /** Returns cycles that share no wait. Each is only a suspicion until a later graph {@link #confirms} it. */
    public List<List<QueuedWait>> cycles() {
        List<List<QueuedWait>> cycles = new ArrayList<>();
        Set<QueuedWait> seen = new HashSet<>();
        Map<QueuedWait, Integer> depths = new HashMap<>();
        // Depth first, without recursion: a chain of virtual threads can be very long.
        List<Step> path = new ArrayList<>();
        Iterator<QueuedWait> roots = edges.keySet().iterator();
        while (!path.isEmpty() || roots.hasNext()) {
            Iterator<QueuedWait> onward =
                    path.isEmpty() ? roots : path.get(path.size() - 1).edges();
            if (!onward.hasNext()) {
                depths.remove(path.remove(path.size() - 1).from());
                continue;
            }
            QueuedWait next = onward.next();
            Integer depth = depths.get(next);
            if (depth != null) {
                List<Step> loop = path.subList(depth, path.size());
                cycles.add(loop.stream().map(Step::from).toList());
                loop.forEach(step -> depths.remove(step.from()));
                loop.clear();
            } else if (seen.add(next)) {
                depths.put(next, path.size());
                path.add(new Step(next, edgesOf(next).iterator()));
            }
        }
        return cycles;
    }

    /** Whether this graph has every edge of {@code cycle}, and its waits have outlasted the reading of them. */
    public boolean confirms(List<QueuedWait> cycle) {
        return IntStream.range(0, cycle.size())
                        .allMatch(i -> edgesOf(cycle.get(i)).contains(cycle.get((i + 1) % cycle.size())))
                && cycle.stream().allMatch(QueuedWait::isQueued);
    }
}
