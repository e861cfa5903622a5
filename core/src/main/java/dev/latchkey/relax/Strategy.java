package dev.latchkey.relax;

import dev.latchkey.internal.jvm.Scheduler;

/** The constants of {@link Relax}. */
enum Strategy implements Relax {
    SPIN {
        @Override
        public void relax(int attempt) {
            Scheduler.pause(1);
        }
    },
    LOOP {
        @Override
        public void relax(int attempt) {}
    },
    YIELD {
        @Override
        public void relax(int attempt) {
            Scheduler.yieldProcessor();
        }
    },
    SPIN_BACKOFF {
        @Override
        public void relax(int attempt) {
            Scheduler.pause(1 << Math.min(attempt, LAST_DOUBLING));
        }
    },
    YIELD_BACKOFF {
        @Override
        public void relax(int attempt) {
            (attempt <= LAST_DOUBLING ? SPIN_BACKOFF : YIELD).relax(attempt);
        }
    },
    PROGRESSIVE {
        @Override
        public void relax(int attempt) {
            if (attempt < BARE_TRIES) {
                return;
            }
            int inRounds = attempt - BARE_TRIES - PAUSED_TRIES;
            if (inRounds < 0) {
                Scheduler.pause(1);
            } else if (inRounds >= ROUNDS * (TRIES_A_ROUND + 1)) {
                Scheduler.nap(LONGEST_NAP_NANOS);
            } else if (inRounds % (TRIES_A_ROUND + 1) == TRIES_A_ROUND) {
                Scheduler.yieldProcessor();
            } else {
                Scheduler.pause(PAUSES_A_TRY);
            }
        }
    },
    ADAPTIVE {
        @Override
        public void relax(int attempt) {
            if (attempt < ADAPTIVE_SPINS) {
                Scheduler.pause(1 << attempt);
            } else if (attempt < FIRST_NAP) {
                Scheduler.yieldProcessor();
            } else {
                // Each nap is a little longer than the last, so a waiter oversleeps by a small share of its wait.
                Scheduler.nap(Math.min((attempt - FIRST_NAP + 1L) * NAP_STEP_NANOS, LONGEST_NAP_NANOS));
            }
        }
    };

    /** 64 pauses are about a microsecond, beyond which a yield is no slower. */
    static final int LAST_DOUBLING = 6;

    // The stages of Timur Doumler's progressive back-off for audio threads.
    private static final int BARE_TRIES = 5;
    private static final int PAUSED_TRIES = 10;
    private static final int TRIES_A_ROUND = 3_000;
    private static final int PAUSES_A_TRY = 10;

    /** Some ten milliseconds, longer than an audio callback can take. */
    private static final int ROUNDS = 16;

    private static final int ADAPTIVE_SPINS = Scheduler.spinRounds(LAST_DOUBLING + 1);

    /** The yields last longer than the shortest sleep, so one sleeper does not send the rest of a queue to sleep. */
    private static final int FIRST_NAP = 128;

    private static final long NAP_STEP_NANOS = 25_000;

    /** Waking this often costs about a hundredth of a core. */
    private static final long LONGEST_NAP_NANOS = 1_000_000;
}
