package dev.latchkey.locks;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.relax.Relax;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * The queue of Mellor-Crummey and Scott (1991), in which each waiter spins on a node of its own.
 *
 * <p>It is public only because the compiler infers it for an expression that mixes its subclasses. Declare a {@link
 * RawLock} instead:
 *
 * <pre>{@code
 * List<RawLock> locks = List.of(new McsLock(), new BargingMcsLock());
 * }</pre>
 */
public abstract sealed class McsQueue extends QueueLock permits McsLock, BargingMcsLock {
    /*
     * A thread joins by swapping its node into the tail and then linking it behind the old tail. The thread at the
     * front leaves by clearing the tail or, if someone has joined, by granting that node. Between a joiner's two steps
     * the leaver sees neither, and waits for the link.
     *
     * A node outside the queue has next == null and granted == false. Its thread resets both once
     * nobody else can write them, and the swap that next publishes the node orders those first. The link is a
     * release store read by a volatile load; the grant is what orders one holder after the last.
     */

    private static final AtomicReferenceFieldUpdater<McsQueue, McsLock.@Nullable Node> TAIL =
            AtomicReferenceFieldUpdater.newUpdater(McsQueue.class, McsLock.Node.class, "tail");

    static {
        Handles.initialize(lookup(), McsLock.Node.class);
    }

    private volatile McsLock.@Nullable Node tail;

    McsQueue(Relax relax) {
        super(relax);
    }

    final boolean isOccupied() {
        return tail != null;
    }

    final boolean joinIfEmpty(McsLock.Node node) {
        return tail == null && TAIL.compareAndSet(this, null, node);
    }

    /** The first step of joining. Returns the node ahead, if any. */
    final McsLock.@Nullable Node swapTail(McsLock.Node node) {
        return TAIL.getAndSet(this, node);
    }

    /** Joins, and waits to reach the front. Returns what {@code relax} threw, if anything. */
    final @Nullable Throwable joinAndWait(McsLock.Node node, Relax relax) {
        beforeJoining();
        McsLock.Node ahead = swapTail(node);
        if (ahead == null) {
            return null;
        }
        ahead.link(node);
        Throwable failure = awaitTurn(relax, 0, node);
        node.granted = false;
        return failure;
    }

    @Override
    final boolean hasTurn(long ticket, McsLock.@Nullable Node node) {
        return requireNonNull(node).granted;
    }

    /** Takes {@code node}, which is at the front, out of the queue. If it throws, it has done nothing. */
    final void leave(McsLock.Node node) {
        McsLock.Node behind = node.next;
        if (behind == null && TAIL.compareAndSet(this, node, null)) {
            return;
        }
        while (behind == null) {
            // No yield, which could cost a virtual thread its carrier. The joiner is between two instructions.
            Scheduler.pause(1);
            behind = node.next;
        }
        node.next = null;
        behind.granted = true;
    }
}
