package dev.latchkey.internal.jvm;

/** The limit on how often one thread may hold one lock. */
public final class HoldCounts {
    private static final int LIMIT = Integer.MAX_VALUE;

    private HoldCounts() {}

    public static int increment(int holds, String lock) {
        if (holds == LIMIT) {
            throw new IllegalStateException(ThreadIds.currentName() + " holds this " + lock + " " + LIMIT
                    + " times, which is the limit; look for a missing unlock");
        }
        return holds + 1;
    }
}
