package dev.latchkey.relax;

/**
 * What a thread does between two looks at something that it is waiting for. A strategy has no state, so waiting
 * allocates nothing and one strategy serves any number of threads.
 *
 * <pre>{@code
 * Lock gentle = new SpinLock(Relax.YIELD_BACKOFF);
 * Lock custom = new SpinLock(attempt -> Thread.onSpinWait());
 * }</pre>
 *
 * <p>Only {@link #ADAPTIVE} is safe with more threads than cores, or on virtual threads. The others are for threads
 * that each have a core of their own. None of them throws on an interrupt or clears its flag.
 */
@FunctionalInterface
public interface Relax {
    /** One pause instruction. */
    Relax SPIN = Strategy.SPIN;

    /** Nothing at all. */
    Relax LOOP = Strategy.LOOP;

    /** Yields the processor. */
    Relax YIELD = Strategy.YIELD;

    /** Pauses 1, 2, 4 and so on up to 64 times. */
    Relax SPIN_BACKOFF = Strategy.SPIN_BACKOFF;

    /** Pauses 1, 2, 4 and so on up to 64 times, and after that yields. */
    Relax YIELD_BACKOFF = Strategy.YIELD_BACKOFF;

    /**
     * Five bare tries, ten with a pause, then rounds of 3,000 with ten pauses and a yield between rounds, and at last
     * sleeps. It suits a thread that waits for an audio callback, which holds for up to a few milliseconds.
     */
    Relax PROGRESSIVE = Strategy.PROGRESSIVE;

    /** Backs off, then yields, then sleeps for up to a millisecond at a time. The default of every spinning lock. */
    Relax ADAPTIVE = Strategy.ADAPTIVE;

    /**
     * Waits a little.
     *
     * <p>If this throws, the wait ends with that exception and the lock is not held. A waiter in a FIFO queue first
     * waits out its turn and passes the lock on. A thread that returns from a condition always waits with {@link
     * #ADAPTIVE}, so that no throw can cost it its signal.
     *
     * @param attempt how many looks have failed before the last one. It starts at 0 and stops at {@link
     *     Integer#MAX_VALUE}. A FIFO lock winds it back to a small number when its queue moves.
     */
    void relax(int attempt);
}
