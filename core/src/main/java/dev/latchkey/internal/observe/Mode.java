package dev.latchkey.internal.observe;

/** How a thread wants a lock. */
public enum Mode {
    /** A mutex, or the write lock. */
    EXCLUSIVE,
    READ,
    UPGRADE,
    /** The write lock, for the thread that holds the upgrade lock. */
    PROMOTE;

    /** Whether a hold in this mode keeps out every other thread. */
    public boolean isExclusive() {
        return this == EXCLUSIVE || this == PROMOTE;
    }

    /** The mode that users are shown. */
    public Mode shown() {
        return this == PROMOTE ? EXCLUSIVE : this;
    }
}
