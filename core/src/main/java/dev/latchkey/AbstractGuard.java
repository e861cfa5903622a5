package dev.latchkey;

import dev.latchkey.internal.jvm.ThreadIds;
import org.jspecify.annotations.Nullable;

/** The life cycle that all guards share. Its fields are plain because one thread at a time uses a guard. */
abstract class AbstractGuard {
    /*
     * A guard costs no allocation only if every call on it is inlined, and try-with-resources has a close() in its
     * exception handler that never runs. JDK 17 inlines a call that has never run only if the method is six bytes or
     * less. So the busiest guards' close() is a single call, which is then inlined for being hot.
     */

    private static final byte OPEN = 0;
    private static final byte SUSPENDED = 1;
    static final byte CLOSED = 2;

    /** A guard sets this to CLOSED itself, right after its release, where a call could overflow the stack. */
    byte state;

    /** The value, for {@link #toString}. */
    abstract @Nullable Object peek();

    /** Why the guard cannot be used while it is suspended. */
    String suspension() {
        return "is suspended";
    }

    final void requireOpen() {
        if (state != OPEN) {
            throw unusable(state == CLOSED ? "is closed; take the lock again to reach the value" : suspension());
        }
    }

    /** Returns whether {@code close()} has anything to release. The caller marks the guard closed once it has. */
    final boolean needsRelease() {
        if (state == SUSPENDED) {
            throw unusable(suspension());
        }
        return state == OPEN;
    }

    final void markOpen() {
        state = OPEN;
    }

    final void markSuspended() {
        state = SUSPENDED;
    }

    /** Static, so that the guard does not escape into a call that the JIT leaves out of line. */
    private static IllegalStateException unusable(String why) {
        return new IllegalStateException("This guard " + why);
    }

    static IllegalMonitorStateException foreign(String operation, Thread thread) {
        return foreign(operation, ThreadIds.of(thread));
    }

    static IllegalMonitorStateException foreign(String operation, long thread) {
        return new IllegalMonitorStateException(ThreadIds.currentName() + " cannot " + operation
                + " a guard that belongs to " + ThreadIds.describe(thread));
    }

    /** Shows the value while the guard is open. */
    @Override
    public String toString() {
        return "Guard[" + (state == OPEN ? peek() : state == CLOSED ? "closed" : "suspended") + "]";
    }
}
