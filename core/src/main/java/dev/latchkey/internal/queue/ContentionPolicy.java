package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Scheduler;

/** Whether a thread that finds a lock held should spin, and for how long. Any answer is correct. */
final class ContentionPolicy {
    private static final long SHORTEST_PAUSE_NANOS = Scheduler.spinRounds(160);
    private static final long LONG_PAUSE_NANOS = 16 * SHORTEST_PAUSE_NANOS;
    private static final long LONGEST_PAUSE_NANOS = 64 * SHORTEST_PAUSE_NANOS;
    private static final long QUICK_SUCCESSION_NANOS = 8_000;

    /** Plain, though threads race on it: a wrong value only changes one pause. */
    private long lastCollision;

    /** Returns the pause before the first look, or zero for no spinning. */
    long firstPauseNanos(Lockable lock, boolean queued) {
        long now = Scheduler.nanoTime();
        boolean hot = !queued && now - lastCollision < QUICK_SUCCESSION_NANOS;
        lastCollision = now;
        return hot ? LONG_PAUSE_NANOS : SHORTEST_PAUSE_NANOS;
    }

    /** Returns the pause after a failed look, or zero to stop. */
    long nextPauseNanos(long lastPauseNanos) {
        return lastPauseNanos < LONGEST_PAUSE_NANOS ? 2 * lastPauseNanos : 0;
    }
}
