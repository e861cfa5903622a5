package dev.latchkey.internal.spin;

/** The bookkeeping of a loop that polls. */
public final class Attempts {
    private Attempts() {}

    /** Counts one more attempt, without wrapping. */
    public static int next(int attempt) {
        return attempt == Integer.MAX_VALUE ? attempt : attempt + 1;
    }
}
