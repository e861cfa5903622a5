package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.ThreadIds;
import org.jspecify.annotations.Nullable;

/** What an exclusive lock says about its holder. */
public final class Misuse {
    private Misuse() {}

    /** The answer to a thread that would wait for itself. */
    public static IllegalStateException alreadyHeld(String lock) {
        return new IllegalStateException(ThreadIds.currentName() + " already holds this " + lock
                + ", which is not reentrant; use ReentrantParkingLock to nest");
    }

    /** The answer to a thread that acts as the holder, and is not. */
    public static IllegalMonitorStateException notHeld(String action, String lock, String state) {
        return new IllegalMonitorStateException(ThreadIds.currentName() + " cannot " + action
                + ": it does not hold this " + lock + ", which is " + state);
    }

    public static String describeState(long holder, @Nullable Acquisition tracked) {
        return holder == ThreadIds.NONE ? "unlocked" : "locked by " + Names.holder(holder, tracked);
    }
}
