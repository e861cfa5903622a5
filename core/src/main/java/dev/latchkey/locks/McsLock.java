package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.relax.Relax;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A spinning lock that serves {@link #lock()} strictly in order of arrival, with each waiter spinning on its own cache
 * line. It is not reentrant.
 *
 * <pre>{@code
 * McsLock lock = new McsLock();
 * McsLock.Node node = new McsLock.Node(); // reusable, also on other locks
 * lock.lock(node);
 * try {
 *     System.out.println("in turn");
 * } finally {
 *     lock.unlock(node);
 * }
 * }</pre>
 *
 * <p>The forms without a node allocate one only when they have to wait. The timed and interruptible forms poll and keep
 * no place: they succeed only at a moment when nobody is queued. With more threads than cores, each turn waits for its
 * thread to be scheduled.
 *
 * <p>With {@link Relax#ADAPTIVE}, a thread that finds the lock held twice in quick succession pauses for a few
 * microseconds before it queues, so that the holder can run on. With any other strategy it queues at once.
 */
public final class McsLock extends McsQueue {
    /** A place in the queue of an {@link McsLock}. It serves one acquisition at a time, of any lock by any thread. */
    public static final class Node {
        private static final AtomicReferenceFieldUpdater<Node, @Nullable Node> NEXT =
                AtomicReferenceFieldUpdater.newUpdater(Node.class, Node.class, "next");
        private static final AtomicIntegerFieldUpdater<Node> IN_USE =
                AtomicIntegerFieldUpdater.newUpdater(Node.class, "inUse");

        volatile @Nullable Node next;
        volatile boolean granted;

        @SuppressWarnings("UnusedVariable") // Read through IN_USE.
        private volatile int inUse;

        /** Creates a node that is not in use. */
        public Node() {}

        /** McsQueue has the argument for this release store. */
        void link(@Nullable Node behind) {
            NEXT.lazySet(this, behind);
        }

        private void claim() {
            if (!IN_USE.compareAndSet(this, 0, 1)) {
                throw new IllegalStateException(
                        "This node is in use until its unlock has returned; to hold two locks at"
                                + " once, use two nodes or two LocalNode keys");
            }
        }
    }

    /** Serves whoever finds the queue empty. It is out of the queue and reset before the queue can be empty again. */
    private final Node resident = new Node();

    /** Plain: only the holder uses it. Null stands for the resident, which spares that path a collector barrier. */
    private @Nullable Node holderNode;

    /** Creates a lock that waits with {@link Relax#ADAPTIVE}. */
    public McsLock() {
        this(Relax.ADAPTIVE);
    }

    /** Creates a lock that waits with {@code relax}. */
    public McsLock(Relax relax) {
        super(relax);
    }

    @Override
    boolean tryInTurn() {
        long me = ThreadIds.current();
        if (!joinIfEmpty(resident)) {
            return false;
        }
        try {
            setWordRelease(me);
        } catch (StackOverflowError e) {
            word = me;
        }
        return true;
    }

    /** Releases the lock, and frees the node that it was taken with. */
    @Override
    public void unlock() {
        requireHeldToUnlock();
        release();
    }

    /** Returns whether any thread holds the lock, or is being handed it. */
    @Override
    public boolean isLocked() {
        return isOccupied();
    }

    /**
     * Waits for the lock on {@code node}, without allocating.
     *
     * @throws IllegalStateException if the node is in use
     */
    public void lock(Node node) {
        requireNonNull(node, "node");
        beforeWaitingForm();
        refuseRelock();
        node.claim();
        try {
            if (!tryOn(node)) {
                Regions.checkWait(name());
                acquireOn(node, relax);
            }
        } catch (Throwable t) {
            node.inUse = 0;
            throw t;
        }
    }

    /**
     * Takes the lock with {@code node} if it is free and nobody is queued.
     *
     * @throws IllegalStateException if the node is in use
     */
    @CheckReturnValue
    public boolean tryLock(Node node) {
        beforeTry();
        requireNonNull(node, "node").claim();
        boolean acquired = false;
        try {
            acquired = tryOn(node);
        } finally {
            if (!acquired) {
                node.inUse = 0;
            }
        }
        return acquired;
    }

    private boolean tryOn(Node node) {
        long me = ThreadIds.current();
        if (!joinIfEmpty(node)) {
            return false;
        }
        holderNode = node;
        try {
            setWordRelease(me);
        } catch (StackOverflowError e) {
            word = me;
        }
        return true;
    }

    /**
     * Releases the lock, and frees {@code node}.
     *
     * @throws IllegalMonitorStateException if the caller does not hold the lock with that node
     */
    public void unlock(Node node) {
        requireNonNull(node, "node");
        requireHeldToUnlock();
        if (node != holderNode) {
            throw new IllegalMonitorStateException(
                    ThreadIds.currentName() + " holds this McsLock, but not with the node that it passed to unlock");
        }
        release();
    }

    @Override
    void acquire(Relax relax) {
        acquireOn(new Node(), relax);
    }

    private void acquireOn(Node node, Relax relax) {
        long me = ThreadIds.current();
        Throwable failure = joinAndWait(node, relax);
        if (failure != null) {
            leave(node);
            throw Throwables.rethrow(failure);
        }
        holderNode = node;
        setWordRelease(me);
    }

    @Override
    void release() {
        Node node = holderNode;
        releaseKeepingNode();
        if (node != null) {
            try {
                Node.IN_USE.lazySet(node, 0); // The next claim's compare-and-set acquires this store.
            } catch (StackOverflowError e) {
                node.inUse = 0;
            }
        }
    }

    private void releaseKeepingNode() {
        Node node = holderNode;
        long holder = word;
        setWordRelease(FREE);
        holderNode = null;
        try {
            leave(node == null ? resident : node);
        } catch (StackOverflowError e) {
            holderNode = node;
            word = holder;
            throw e;
        }
    }

    /** The node stays in use during the wait, and is the holder's again afterwards. */
    @Override
    void releaseDuring(Runnable sleep) {
        Node node = holderNode == null ? new Node() : holderNode;
        releaseKeepingNode();
        sleep.run();
        acquireOn(node, Relax.ADAPTIVE);
    }
}
