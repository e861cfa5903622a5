package dev.latchkey.internal.queue;

/** How a thread spins between finding a lock held and going to sleep. */
enum Tactic {
    /*
     * None keeps a thread away for longer than a sleep and a wake-up would. A longer absence, such as a timed sleep,
     * raises a lock's count of releases most where the other thread only polls for the absent one's work.
     */

    /** Looks soon and often. It wins where threads do enough outside the lock to gain from running side by side. */
    EAGER(3, 80, 10_240),

    /** Lets the holder make several passes with the data in its own cache. */
    PATIENT(0, 2_560, 10_240),

    /** The same for hundreds of passes. It wins where one thread alone outruns two. */
    DISTANT(0, 20_480, 40_960),

    /** Frees the core at once, for a holder that may be waiting for one. */
    SLEEPY(0, 0, 0);

    /** Looks that come first, each sooner than the clock could be read. */
    final int quickLooks;

    /** The pauses between looks double from the first to the last. Zero is no spinning. */
    final long firstPauseNanos;

    final long lastPauseNanos;

    Tactic(int quickLooks, long firstPauseNanos, long lastPauseNanos) {
        this.quickLooks = quickLooks;
        this.firstPauseNanos = firstPauseNanos;
        this.lastPauseNanos = lastPauseNanos;
    }
}
