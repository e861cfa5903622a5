package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Acquisition;
import dev.latchkey.internal.observe.Holders;
import dev.latchkey.internal.observe.Misuse;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.WaitQueue;
import java.util.concurrent.locks.Condition;
import org.jspecify.annotations.Nullable;

/**
 * A lock that knows who holds it, with what {@link LockCondition} needs from one that is exclusive. It adds no field.
 * Streams name it as a base of the write view, so it is one of the other {@link ReadWriteView}s too.
 */
abstract class ExclusiveLock extends AbstractLock {
    /** Returns whether the calling thread holds the lock. */
    public abstract boolean isHeldByCurrentThread();

    /**
     * Gives up every hold of the calling thread, runs a condition's {@code sleep}, and has the holds again. On a
     * parking lock the sleep itself takes the first of them. Nothing here may throw: the caller has made sure of its
     * stack.
     */
    abstract void releaseDuring(Runnable sleep);

    /** The queue into which a signal moves a waiter, or null for a spinning lock. */
    @Nullable
    WaitQueue makeQueue() {
        return null;
    }

    /** Makes the hold of {@code from} that of {@code to}, and returns false if there is no such hold. */
    boolean passHold(long from, long to) {
        throw Access.cannotDetach(name());
    }

    /** The holder's id, or {@link ThreadIds#NONE}. */
    abstract long holder();

    @Override
    boolean isKnownToBeHeld() {
        return isHeldByCurrentThread();
    }

    @Override
    public Condition newCondition() {
        return mode() == Mode.EXCLUSIVE ? new LockCondition(this) : super.newCondition();
    }

    final void requireHeld(String action) {
        if (!isKnownToBeHeld()) {
            throw notHeld(action);
        }
    }

    /** Takes no string, since the first use of a literal allocates it. */
    final void requireHeldToUnlock() {
        if (!isKnownToBeHeld()) {
            throw notHeld("unlock");
        }
    }

    final IllegalMonitorStateException notHeld(String action) {
        return Misuse.notHeld(action, name(), describeState());
    }

    /** Describes the lock's state, without taking it. */
    @Override
    public String toString() {
        return describe();
    }

    /** The same, whatever a subclass overrides. */
    String describe() {
        return name() + "[" + describeState() + "]";
    }

    private String describeState() {
        long holder = holder();
        return Misuse.describeState(holder, acquisitionBy(holder));
    }

    /** The state in the words of the JDK's locks. {@code known} is the holder, if the lock has recorded that. */
    final String describeAsJdk(@Nullable Thread known) {
        long holder = holder();
        Acquisition tracked = acquisitionBy(holder);
        if (tracked != null) {
            return "[" + Misuse.describeState(holder, tracked) + "][Locked by thread " + tracked.threadName() + "]";
        }
        Thread thread = known != null || holder == ThreadIds.NONE ? known : Holders.findNow(holder);
        return thread != null
                ? "[Locked by thread " + thread.getName() + "]"
                : holder == ThreadIds.NONE ? "[Unlocked]" : "[Locked by " + ThreadIds.describe(holder) + "]";
    }

    /** Whether this lock is, or belongs to, a user's subclass, whose fields a serial proxy could not carry. */
    boolean isSubclassed() {
        return false;
    }
}
