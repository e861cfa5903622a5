package dev.latchkey.internal.observe;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports two locks that are taken in opposite orders, directly or through others, before they ever deadlock. */
public final class LockOrder<L> {
    /*
     * A graph has an edge from each lock that a thread held to each that it then asked to wait for. A new edge that
     * would close a cycle is the report, as in Linux's lockdep. A plain try cannot wait, so no edge leads to it; but
     * the lock that it takes is held like any other.
     *
     * All modes of a read-write lock are one node, which has a second for its readers. An upgrade waits for those
     * alone, so it has edges to that one, and a held read has edges from both.
     *
     * Each thread notes the locks that it asks for, and drops those that it turns out not to hold when it next asks. So
     * there is nothing to do on a release, however that comes about. Every reference to a lock is weak.
     */

    private static final class Node {
        final String name;

        /** The stack that first took each later lock while this one was held. */
        final Map<Node, List<StackTraceElement>> later = new WeakHashMap<>();

        @Nullable
        Node readers;

        Node(String name) {
            this.name = name;
        }

        Node readers() {
            if (readers == null) {
                readers = new Node(name + " (a read, or the upgrade that waits for it)");
            }
            return readers;
        }
    }

    /** What the check needs to know of a lock, or of a view of one. */
    public interface Views<L> {
        /** What stands for the lock that this is a view of. */
        Object whole(L view);

        Mode mode(L view);

        /** What reports call the whole. */
        String name(L view);

        boolean isHeldByCaller(L view);
    }

    /** Its value has only JDK types, so no thread keeps the library's class loader alive. */
    private final ThreadLocal<List<WeakReference<L>>> notes = ThreadLocal.withInitial(ArrayList::new);

    /** Guards itself and every node. */
    private static final Map<Object, Node> GRAPH = new WeakHashMap<>();

    private final Views<L> views;

    public LockOrder(Views<L> views) {
        this.views = views;
    }

    public void beforeTry(L lock) {
        heldAndNote(lock);
    }

    public void beforeWait(L lock) {
        List<L> held = heldAndNote(lock);
        if (held.isEmpty()) {
            return;
        }
        Set<Mode> own = held.stream()
                .filter(view -> isSameLock(view, lock))
                .map(views::mode)
                .collect(Collectors.toSet());
        boolean upgrading =
                views.mode(lock) == Mode.EXCLUSIVE && own.contains(Mode.UPGRADE) && !own.contains(Mode.EXCLUSIVE);
        if (own.isEmpty() || upgrading) { // Re-entry and downgrade never wait.
            order(held, lock, upgrading);
        }
    }

    /** A condition's waiter takes {@code lock} again, while it holds whatever else it holds now. */
    public void beforeRetaking(L lock) {
        order(heldAndNote(lock), lock, false);
    }

    private boolean isSameLock(L one, L other) {
        return views.whole(one) == views.whole(other);
    }

    private void order(List<L> held, L wanted, boolean upgrading) {
        held.removeIf(view -> isSameLock(view, wanted));
        if (held.isEmpty()) {
            return;
        }
        for (String report : addEdges(held, wanted, upgrading)) {
            System.getLogger("dev.latchkey.lockOrder").log(System.Logger.Level.WARNING, report);
        }
    }

    /** Returns the locks that the thread holds, and notes that it may be about to hold {@code wanted}. */
    private List<L> heldAndNote(L wanted) {
        List<WeakReference<L>> noted = notes.get();
        List<L> held = new ArrayList<>();
        noted.removeIf(reference -> {
            L lock = reference.get();
            if (lock == null || !views.isHeldByCaller(lock)) {
                return true;
            }
            held.add(lock);
            return lock == wanted;
        });
        noted.add(new WeakReference<>(wanted));
        return held;
    }

    /**
     * Returns what to warn of, which is logged outside the monitor. Each pair is warned of once, but thrown each time.
     */
    private List<String> addEdges(List<L> held, L wanted, boolean upgrading) {
        List<String> reports = new ArrayList<>();
        synchronized (GRAPH) {
            Node to = upgrading ? node(wanted).readers() : node(wanted);
            List<Node> fresh = held.stream()
                    .flatMap(view -> views.mode(view) == Mode.READ
                            ? Stream.of(node(view), node(view).readers())
                            : Stream.of(node(view)))
                    .filter(from -> !from.later.containsKey(to))
                    .distinct()
                    .toList();
            if (fresh.isEmpty()) {
                return reports;
            }
            List<StackTraceElement> here = List.of(new Throwable().getStackTrace());
            Map<Node, Node> cameFrom = reachableFrom(to);
            for (Node from : fresh) {
                if (cameFrom.containsKey(from)) {
                    reports.add(report(from, to, here, cameFrom));
                }
            }
            if (Settings.LOCK_ORDER_THROWS && !reports.isEmpty()) {
                throw new IllegalStateException(reports.get(0));
            }
            fresh.forEach(from -> from.later.put(to, here));
        }
        return reports;
    }

    private Node node(L view) {
        return GRAPH.computeIfAbsent(views.whole(view), whole -> new Node(views.name(view)));
    }

    /** Maps each node that {@code start} leads to, to the one before it on a shortest path. */
    private static Map<Node, Node> reachableFrom(Node start) {
        Map<Node, Node> cameFrom = new HashMap<>();
        Deque<Node> frontier = new ArrayDeque<>(List.of(start));
        while (!frontier.isEmpty()) {
            Node at = frontier.remove();
            for (Node next : at.later.keySet()) {
                if (cameFrom.putIfAbsent(next, at) == null) {
                    frontier.add(next);
                }
            }
        }
        return cameFrom;
    }

    private static String report(Node held, Node wanted, List<StackTraceElement> here, Map<Node, Node> cameFrom) {
        StringBuilder text = new StringBuilder(
                        "Locks are taken in opposite orders, which can deadlock; choose one order.\n")
                .append(ThreadIds.currentName() + " takes " + wanted.name + " while holding " + held.name)
                .append(Names.trace(here));
        for (Node later = held; later != wanted; ) {
            Node earlier = requireNonNull(cameFrom.get(later));
            text.append("\nEarlier, " + later.name + " was taken while holding " + earlier.name)
                    .append(Names.trace(requireNonNull(earlier.later.get(later))));
            later = earlier;
        }
        return text.toString();
    }
}
