package dev.latchkey.relax;

/**
 * Exponential back-off for one thread's own retry loop, after the type of this name in crossbeam-utils.
 *
 * <pre>{@code
 * AtomicInteger value = new AtomicInteger(1);
 * Backoff backoff = new Backoff();
 * for (int seen = value.get(); !value.compareAndSet(seen, seen * 3); seen = value.get()) {
 *     backoff.spin();
 * }
 * }</pre>
 */
public final class Backoff {
    /** Four yields after the last doubling. */
    private static final int LAST_STEP = Strategy.LAST_DOUBLING + 4;

    private int step;

    /** Starts at the shortest wait. */
    public Backoff() {}

    /** Backs off after losing a race to a thread that made progress. It pauses up to 64 times, and never yields. */
    public void spin() {
        Relax.SPIN_BACKOFF.relax(step);
        if (step <= Strategy.LAST_DOUBLING) {
            step++;
        }
    }

    /** Backs off while waiting for another thread to make progress. It pauses at first, and later yields. */
    public void snooze() {
        Relax.YIELD_BACKOFF.relax(step);
        if (step <= LAST_STEP) {
            step++;
        }
    }

    /** Returns whether {@link #snooze} has gone on for so long that the thread should block instead. */
    public boolean isCompleted() {
        return step > LAST_STEP;
    }

    /** Goes back to the shortest wait. */
    public void reset() {
        step = 0;
    }
}
