package dev.latchkey.locks;

import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.JvmCycle;
import dev.latchkey.internal.LockWait;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.StackRoom;
import java.util.Map;

/** A thread's place in the queue of a parking lock. */
abstract class Turn extends LockWait {
    /**
     * How long the head may be overtaken. Half of the millisecond that is promised, since the present hold and the
     * wake-up come on top. Each hand-over idles the lock for one wake-up, some 3% of this.
     */
    private static final long PATIENCE_NANOS = 500_000;

    /** Bounds the delay when holds that were short turn long. */
    private static final int MOST_PASSES_BETWEEN_CLOCK_READS = 128;

    // Plain: the first two are written under the latch, before the volatile write that publishes the head. The counters
    // are used only by a thread that holds the lock exclusively.
    private boolean reachedHead;
    private long headSince;
    private int passes;
    private int passesAtNextClockRead;

    private volatile boolean overdue;

    /** Plain: only the waiting thread uses it. Spinning twice over wins nothing, and delays the next wake-up. */
    private boolean hasJustSpun;

    /** The thread's read holds that have no slot, for the deadlock finder. */
    private final Map<Long, Integer> spilledReads = SpilledReads.ofCurrentThread();

    Turn(boolean hasJustSpun) {
        this.hasJustSpun = hasJustSpun;
    }

    /** Runs after leaving the queue, with the lock or without it, to wake whoever may now proceed. */
    abstract void passOn(boolean acquired);

    /** Runs after leaving the queue on a timeout or an interrupt. Returns whether it took the lock after all. */
    boolean lastChance() {
        return false;
    }

    @Override
    protected void becomingHead() {
        if (!reachedHead) { // A head that was displaced by one that goes first keeps its seniority.
            reachedHead = true;
            headSince = Platform.nanoTime();
        }
    }

    @Override
    protected boolean spin() {
        if (hasJustSpun) {
            hasJustSpun = false;
            return false;
        }
        if (isHead()) {
            checkPatience();
        }
        for (int round = 0; round < Spinning.ROUNDS && isHead(); round++) {
            if (attempt()) {
                return true;
            }
            Spinning.backOff(round);
        }
        return false;
    }

    /** Joins the queue, waits for the lock and leaves. */
    final boolean take(long deadline, boolean interruptible) {
        StackRoom.reserve();
        boolean acquired = false;
        boolean left = false;
        try {
            register(deadline);
            enqueue();
            JvmCycle.showIfClosedBy(this);
            acquired = await(host(), deadline, interruptible);
            left = dequeue();
            acquired = acquired || lastChance();
            return acquired;
        } finally {
            if (!left) {
                dequeue();
            }
            deregister();
            passOn(acquired);
        }
    }

    /**
     * Waits for the lock in a queue that this waiter has joined or is being put into, and leaves. It holds the lock
     * even if it throws, as parking a virtual thread can when memory is short.
     */
    final void insist() {
        VirtualMachineError deferred = null;
        boolean acquired = false;
        while (!acquired) {
            try {
                if (deferred == null) {
                    JvmCycle.showIfClosedBy(this);
                }
                acquired = await(host(), Deadline.NEVER, false);
            } catch (VirtualMachineError e) {
                deferred = e;
                Platform.yieldProcessor();
            }
        }
        dequeue();
        passOn(true);
        if (deferred != null) {
            throw deferred;
        }
    }

    /**
     * Counts one release with this waiter at the head, and returns whether it has waited there too long. The waiter
     * checks that whenever it wakes, but a starved thread may not get to run, so the releaser does too. The clock costs
     * as much as several locks, so it is read at intervals of an eighth of the releases so far.
     */
    final boolean countPass() {
        if (++passes >= passesAtNextClockRead) {
            passesAtNextClockRead = passes + Math.min(passes / 8, MOST_PASSES_BETWEEN_CLOCK_READS);
            checkPatience();
        }
        return overdue;
    }

    /** Marks this waiter, which is the head, as overdue if it is. */
    final void checkPatience() {
        if (Platform.nanoTime() - headSince >= PATIENCE_NANOS) {
            overdue = true;
        }
    }

    /** Whether this waiter's thread holds a read of the lock with that id. */
    final boolean holdsRead(long lock) {
        return ReaderSlots.isHeld(ReaderSlots.slot(threadId(), lock), threadId(), lock)
                || spilledReads.containsKey(lock);
    }

    /** Whether this waiter was the head at any time. Valid once it has left the queue. */
    final boolean reachedHead() {
        return reachedHead;
    }

    final boolean isOverdue() {
        return overdue;
    }
}
