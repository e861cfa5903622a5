package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Scheduler;
import java.util.concurrent.ThreadLocalRandom;

/** Which of the holds that made others wait have their stacks recorded, which takes microseconds. */
final class Sampling {
    /*
     * Long holds all do, and so do short ones while there are few. Any other does by chance, in proportion to its
     * length, and then counts for those that did not. That leaves the expected sums right (Horvitz and Thompson, 1952).
     */

    private static final long LONG_NANOS = 1_000_000;

    /** Short holds get one sample, by chance, for this much time on one lock. */
    private static final double NANOS_A_SAMPLE = 2_000_000;

    /** For a lock without a sample, whose hand-overs have nowhere to go. The lock of a key may never be used again. */
    private static final double LEAST_FIRST_CHANCE = 1.0 / 32;

    // "Few" is a hundred, and then 250 a second, for all locks together.
    private static final long ALLOWANCE_NANOS = 4_000_000;
    private static final long MOST_SAVED_NANOS = 100 * ALLOWANCE_NANOS;

    /** When the allowance has room again. A race gives one more sample, and no wrong weight. */
    private static volatile long allowedFrom;

    private Sampling() {}

    static void renewAllowance() {
        allowedFrom = Scheduler.nanoTime() - MOST_SAVED_NANOS;
    }

    /** Returns for how many holds of this length a hold stands, or zero if it is no sample. */
    static double weigh(long nanos, boolean first, long now) {
        if (nanos >= LONG_NANOS) {
            return 1;
        }
        long saved = Math.min(now - allowedFrom, MOST_SAVED_NANOS);
        if (saved >= 0) {
            allowedFrom = now - saved + ALLOWANCE_NANOS;
            return 1;
        }
        double chance = Math.max(nanos / NANOS_A_SAMPLE, first ? LEAST_FIRST_CHANCE : 0);
        return ThreadLocalRandom.current().nextDouble() < chance ? 1 / chance : 0;
    }
}
