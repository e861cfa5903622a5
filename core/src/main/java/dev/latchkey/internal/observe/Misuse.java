package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.ThreadIds;

/** What an exclusive lock says about its holder. */
public final class Misuse {
    private Misuse() {}

    /** The answer to a thread that would wait for itself. */
    public static IllegalStateException alreadyHeld(String lock) {
        return new IllegalStateException(ThreadIds.currentName() + " already holds this " + lock
                + ", which is not reentrant; use ReentrantParkingLock to nest");
    }

    /** The answer to a thread that acts as the holder, and is not. */
    public static IllegalMonitorStateException notHeld(String action, String lock, long holder) {
        return new IllegalMonitorStateException(ThreadIds.currentName() + " cannot " + action
                + ": it does not hold this " + lock + ", which is " + describeState(holder));
    }

    public static String describeState(long holder) {
        return holder == ThreadIds.NONE ? "unlocked" : "locked by " + ThreadIds.describe(holder);
    }
}
