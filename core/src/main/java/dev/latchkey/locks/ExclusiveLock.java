package dev.latchkey.locks;

import dev.latchkey.internal.ThreadIds;
import java.util.concurrent.locks.Condition;

/** A lock that one thread holds at a time, with what {@link LockCondition} needs from it. It adds no field. */
abstract class ExclusiveLock extends AbstractLock {
    /** A suspended holder's way back into the lock. It is made beforehand, so that returning allocates nothing. */
    interface Reentry {
        /** Releases every hold of the calling thread. */
        void leave();

        /** Lines the thread up for the lock, and sees that it gets woken. A signaller calls it, holding the lock. */
        void invite();

        /** Waits, whatever happens, until the thread has all its holds again. */
        void reenter(boolean invited);
    }

    /** Returns whether the calling thread holds the lock. */
    public abstract boolean isHeldByCurrentThread();

    /** Prepares the calling thread, which holds the lock, to give it up and come back. */
    abstract Reentry newReentry();

    /** The holder's id, or {@link ThreadIds#NONE}. */
    abstract long holder();

    @Override
    final boolean isKnownToBeHeld() {
        return isHeldByCurrentThread();
    }

    @Override
    public Condition newCondition() {
        return new LockCondition(this);
    }

    final void requireHeld(String action) {
        if (!isHeldByCurrentThread()) {
            throw notHeld(action);
        }
    }

    final IllegalMonitorStateException notHeld(String action) {
        return new IllegalMonitorStateException(ThreadIds.currentName() + " cannot " + action
                + ": it does not hold this " + name() + ", which is " + describeState());
    }

    final String describeState() {
        long holder = holder();
        return holder == ThreadIds.NONE ? "unlocked" : "locked by " + ThreadIds.describe(holder);
    }

    /** Describes the lock's state, without taking it. */
    @Override
    public String toString() {
        return name() + "[" + describeState() + "]";
    }
}
