package dev.latchkey.internal.queue;

/** Who attempts to take a lock, which decides whom it may overtake. */
public enum Standing {
    /** A thread that has just arrived, and is willing to wait. It alone leaves a claimed turn to others. */
    NEWCOMER,

    /** Such a thread after a microsecond, or once it has joined the line. */
    PATIENT,

    /** A try that keeps its place: on a fair lock it overtakes nobody. */
    TRY,

    /** A try that overtakes the waiters of a fair lock too, as the JDK's untimed tries do. */
    BARGING,

    /** The first waiter, for whom any reservation was made. */
    FIRST;

    /** Whether the caller will go away if it is refused, and may count on the lock finding a next holder. */
    public boolean isTry() {
        return this == TRY || this == BARGING;
    }
}
