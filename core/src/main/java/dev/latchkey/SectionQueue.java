package dev.latchkey;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** Whose turn it is on an {@link AsyncMutex}. No operation waits for another thread, and none allocates. */
final class SectionQueue {
    /*
     * The list of Mellor-Crummey and Scott (1991), in which nobody spins. An arrival swaps itself in as the tail, and
     * links itself to the one before. Whoever has ended a section follows the links, and seals the last. The link and
     * the seal race on one compare-and-set, so exactly one of the two threads gives the arrival its turn.
     *
     *     state       the section
     *     QUEUED      waits for its turn
     *     WITHDRAWN   has given that up
     *     READY       has the turn
     *     CLAIMED     has it, and a thread has won the right to run or to end it
     *     IN_STAGE    has it until its stage completes
     *     ENDED       has had it
     *
     * A section that has ended holds nothing, but the next one has to wait until its future is done. From then on an
     * arrival right behind it need not wait for the seal, which comes only after the future's dependents have run.
     *
     * A withdrawn section stays linked until those outnumber the queued ones, and then one sweep unlinks them all. A
     * link only ever moves forward, past withdrawn sections, and never past the last. So no thread that follows the
     * links misses a section, and racing sweeps can at worst put a withdrawn one back.
     *
     * All of it is in volatile accesses, which order each section after the one before.
     */

    /** Zero, since most sections start so. */
    static final int READY = 0;

    static final int QUEUED = 1;
    static final int CLAIMED = 2;
    static final int IN_STAGE = 3;
    static final int ENDED = 4;
    static final int WITHDRAWN = 5;

    /** A section's place. */
    static class Node {
        volatile int state;
        volatile @Nullable Node next;

        /** Plain: set before the node is shared, and cleared only once the future is done, so either value is right. */
        @Nullable
        CompletableFuture<?> future;

        final boolean move(int from, int to) {
            return STATE.compareAndSet(this, from, to);
        }

        final boolean isFutureDone() {
            CompletableFuture<?> own = future;
            return own == null || own.isDone();
        }

        private boolean isOver() {
            return state == ENDED && isFutureDone();
        }
    }

    private static final Node SEAL = new Node();

    private static final AtomicIntegerFieldUpdater<Node> STATE =
            AtomicIntegerFieldUpdater.newUpdater(Node.class, "state");
    private static final AtomicReferenceFieldUpdater<Node, @Nullable Node> NEXT =
            AtomicReferenceFieldUpdater.newUpdater(Node.class, Node.class, "next");
    private static final AtomicReferenceFieldUpdater<SectionQueue, Node> TAIL =
            AtomicReferenceFieldUpdater.newUpdater(SectionQueue.class, Node.class, "tail");
    private static final AtomicIntegerFieldUpdater<SectionQueue> LENGTH =
            AtomicIntegerFieldUpdater.newUpdater(SectionQueue.class, "length");
    private static final AtomicIntegerFieldUpdater<SectionQueue> UNSWEPT =
            AtomicIntegerFieldUpdater.newUpdater(SectionQueue.class, "unswept");

    /** The last section to have been given its turn. */
    volatile Node head = new Node();

    private volatile Node tail = head;

    /** How many are QUEUED. */
    volatile int length;

    /** How many have been withdrawn since the last sweep. */
    @SuppressWarnings("UnusedVariable") // Its updater reads it.
    private volatile int unswept;

    SectionQueue() {
        head.state = ENDED;
    }

    /** Gives a new section the turn if nothing is ahead of it. If it throws, it has not. */
    boolean tryAddFirst(Node node) {
        Node last = tail;
        if (!last.isOver() || !TAIL.compareAndSet(this, last, node)) {
            return false;
        }
        head = node;
        return true;
    }

    /** Returns whether it is the new section's turn. The caller has made sure of its stack. */
    boolean add(Node node) {
        node.state = QUEUED;
        Node before = TAIL.getAndSet(this, node);
        if (!before.isOver()) {
            LENGTH.getAndAdd(this, 1);
            if (NEXT.compareAndSet(before, null, node)) {
                return false;
            }
            LENGTH.getAndAdd(this, -1);
        }
        node.state = READY;
        head = node;
        return true;
    }

    /** Gives the turn to the section after one whose future is done, and returns it. If it throws, call it again. */
    @Nullable
    Node after(Node ended) {
        Node at = ended;
        Node next = null;
        while (next == null && (at.next != null || !NEXT.compareAndSet(at, null, SEAL))) {
            at = requireNonNull(at.next);
            if (at.move(QUEUED, READY)) {
                next = at;
                head = at;
                try {
                    LENGTH.getAndAdd(this, -1);
                } catch (StackOverflowError e) {
                    // A count that is too high does less harm than a turn that is lost.
                }
            }
        }
        if (at != ended) {
            ended.next = SEAL; // A section that has ended must not keep later ones from the collector.
        }
        return next;
    }

    /** Counts a section that the caller has moved to WITHDRAWN. */
    void withdrawn() {
        if (UNSWEPT.addAndGet(this, 1) > LENGTH.addAndGet(this, -1)) {
            unswept = 0;
            sweep();
        }
    }

    private void sweep() {
        Node at = head;
        for (Node next = at.next; next != null && next != SEAL; next = at.next) {
            Node beyond = next.next;
            if (next.state == WITHDRAWN && beyond != null && beyond != SEAL) {
                NEXT.compareAndSet(at, next, beyond);
            } else {
                at = next;
            }
        }
    }

    boolean isHeld() {
        return head.state != ENDED;
    }
}
