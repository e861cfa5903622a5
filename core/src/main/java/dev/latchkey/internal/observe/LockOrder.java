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
import java.util.WeakHashMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** Reports two locks that are taken in opposite orders, directly or through others, before they ever deadlock. */
public final class LockOrder<L> {
    /*
     * A graph has an edge from each lock that a thread held to each that it then asked to wait for. A new edge that
     * would close a cycle is the report, as in Linux's lockdep. A plain try cannot wait, so no edge leads to it; but
     * the lock that it takes is held like any other.
     *
     * Each thread notes the locks that it asks for, and drops those that it turns out not to hold when it next asks. So
     * there is nothing to do on a release, however that comes about. Every reference to a lock is weak.
     */

    private static final class Node {
        final String name;

        /** The stack that first took each later lock while this one was held. */
        final Map<Node, List<StackTraceElement>> later = new WeakHashMap<>();

        Node(Object lock) {
            name = Names.of(lock);
        }
    }

    /** Its value has only JDK types, so no thread keeps the library's class loader alive. */
    private final ThreadLocal<List<WeakReference<L>>> notes = ThreadLocal.withInitial(ArrayList::new);

    /** Guards itself and every node. */
    private static final Map<Object, Node> GRAPH = new WeakHashMap<>();

    private final Function<L, Object> whole;
    private final Predicate<L> isHeld;

    /** {@code whole} gives the lock that one is a view of, and {@code isHeld} whether the caller holds that view. */
    public LockOrder(Function<L, Object> whole, Predicate<L> isHeld) {
        this.whole = whole;
        this.isHeld = isHeld;
    }

    public void beforeTry(L lock) {
        heldAndNote(lock);
    }

    public void beforeWait(L lock) {
        List<Object> held = heldAndNote(lock);
        if (held.isEmpty() || held.contains(whole.apply(lock))) {
            return; // Re-entry and upgrade do not take a lock anew.
        }
        order(held, whole.apply(lock));
    }

    /** A condition's waiter takes {@code lock} again, while it holds whatever else it holds now. */
    public void beforeRetaking(L lock) {
        List<Object> held = heldAndNote(lock);
        held.removeIf(whole.apply(lock)::equals);
        order(held, whole.apply(lock));
    }

    private static void order(List<Object> held, Object wanted) {
        for (String report : addEdges(held, wanted)) {
            System.getLogger("dev.latchkey.lockOrder").log(System.Logger.Level.WARNING, report);
        }
    }

    /** Returns the locks that the thread holds, and notes that it may be about to hold {@code wanted}. */
    private List<Object> heldAndNote(L wanted) {
        List<WeakReference<L>> noted = notes.get();
        List<Object> held = new ArrayList<>();
        noted.removeIf(reference -> {
            L lock = reference.get();
            if (lock == null || !isHeld.test(lock)) {
                return true;
            }
            held.add(whole.apply(lock));
            return lock == wanted;
        });
        noted.add(new WeakReference<>(wanted));
        return held;
    }

    /**
     * Returns what to warn of, which is logged outside the monitor. Each pair is warned of once, but thrown each time.
     */
    private static List<String> addEdges(List<Object> held, Object wanted) {
        List<String> reports = new ArrayList<>();
        synchronized (GRAPH) {
            Node to = GRAPH.computeIfAbsent(wanted, Node::new);
            List<Node> fresh = held.stream()
                    .map(lock -> GRAPH.computeIfAbsent(lock, Node::new))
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
