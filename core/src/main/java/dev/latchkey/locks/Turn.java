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

    // Plain: written under the latch, before the volatile write that publishes the head.
    private boolean reachedHead;
    private long headSince;

    // Plain, though readers may race on them: a lost count only puts off a reading of the clock.
    private int passes;
    private int passesUntilClockRead;

    private volatile boolean overdue;

    /** Plain: only the waiting thread uses it. Spinning twice over wins nothing, and delays the next wake-up. */
    private boolean hasJustSpun;

    /** The thread's read holds that have no slot, for the deadlock finder. */
    private final Map<Long, Integer> spilledReads = SpilledReads.ofCurrentThread();

    Turn(boolean hasJustSpun) {
        this.hasJustSpun = hasJustSpun;
    }

    /** The try of a thread that is not queued. */
    abstract boolean tryFromOutside();

    /** Joins the queue. The caller may be another thread than the one that waits. */
    void join() {
        enqueue();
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
            join();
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
     * Takes the lock back after a condition's wait. If {@code invited}, a signaller has put this waiter in the queue,
     * or is about to. It holds the lock even if it throws, as parking a virtual thread can when memory is short.
     */
    final void retake(boolean invited) {
        if (!invited) {
            if (tryFromOutside()) {
                return;
            }
            join();
        }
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
     * Counts one chance to overtake this waiter, which is the head, and returns whether it has waited there too long.
     * The waiter checks that whenever it wakes, but a starved thread may not get to run, so those who pass it do too.
     * The clock costs as much as several locks, so it is read at intervals of an eighth of the passes so far.
     */
    final boolean countPass() {
        passes++;
        if (--passesUntilClockRead <= 0) {
            passesUntilClockRead = Math.min(passes / 8, MOST_PASSES_BETWEEN_CLOCK_READS);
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
