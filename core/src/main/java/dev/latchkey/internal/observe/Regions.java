package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;

/** Knows which threads are inside a non-blocking region, and refuses their waits. */
public final class Regions {
    private static final ThreadLocal<Boolean> INSIDE = new ThreadLocal<>();

    /** Spares programs without regions the thread-local. Plain: a thread inside a region has itself written true. */
    private static boolean used;

    private Regions() {}

    /** Marks the current thread, and returns whether it was marked already. */
    public static boolean enter() {
        boolean nested = isInside();
        if (!used) {
            used = true;
        }
        INSIDE.set(true);
        return nested;
    }

    public static void exit(boolean nested) {
        INSIDE.set(nested);
    }

    public static boolean isInside() {
        return used && Boolean.TRUE.equals(INSIDE.get());
    }

    /** For the start of a call that can wait: with checks on, it is refused even if it would not have to. */
    public static void checkWaitingForm(String target) {
        if (Settings.CHECKS) {
            checkWait(target);
        }
    }

    /** The same, but a call whose deadline has passed is a plain try. */
    public static void checkWaitingForm(String target, long deadline) {
        if (Settings.CHECKS) {
            checkWait(target, deadline);
        }
    }

    /** For a call that is about to wait, and has changed nothing yet. */
    public static void checkWait(String target) {
        if (isInside()) {
            throw refusal(target);
        }
    }

    public static void checkWait(String target, long deadline) {
        if (isInside() && !Deadline.hasPassed(deadline)) {
            throw refusal(target);
        }
    }

    public static IllegalStateException refusal(String target) {
        return new IllegalStateException(
                ThreadIds.currentName() + " is in a NonBlocking region, and may not wait for this " + target
                        + "; use a try without a timeout, or move the call out of the region");
    }
}
