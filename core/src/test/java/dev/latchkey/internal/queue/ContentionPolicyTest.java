package dev.latchkey.internal.queue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.observe.Mode;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Drives the policy with a made-up clock, and a lock whose pace depends on the tactic. */
@Tag("once")
class ContentionPolicyTest {
    private static final long STEP_NANOS = 50_000;

    private final ContentionPolicy policy = new ContentionPolicy();
    private final SplittableRandom random = new SplittableRandom(1);
    private long now = -500_000_000; // So that the clock changes its sign, and the count wraps.
    private int releases = Integer.MAX_VALUE - 100_000;

    private final Lockable lock = new LockWord() {
        @Override
        public int releases() {
            return releases;
        }

        @Override
        public long get() {
            return FREE;
        }

        @Override
        public boolean compareAndSet(long expected, long value) {
            return false;
        }

        @Override
        public void setRelease(long value) {}

        @Override
        public Object subject() {
            return this;
        }

        @Override
        public String describe(Mode mode) {
            return "lock";
        }
    };

    @BeforeEach
    void needsSeveralProcessors() {
        Assumptions.assumeTrue(Scheduler.spinRounds(1) > 0);
    }

    /** Runs for two seconds, and returns the share of the time that {@code watched} was in force. */
    private double run(Tactic watched, ToIntFunction<Tactic> releasesAStep) {
        int steps = 40_000;
        int chosen = 0;
        for (int step = 0; step < steps; step++) {
            Tactic tactic = policy.update(lock, now);
            chosen += tactic == watched ? 1 : 0;
            now += STEP_NANOS;
            releases += (int) Math.round(releasesAStep.applyAsInt(tactic) * random.nextDouble(0.5, 1.5));
        }
        return (double) chosen / steps;
    }

    @ParameterizedTest
    @EnumSource
    void settlesOnTheFastestAndFollowsAChangeOfLoad(Tactic best) {
        assertThat(run(best, tactic -> tactic == best ? 300 : 200)).isGreaterThan(0.8);
        Tactic next = best == Tactic.SLEEPY ? Tactic.PATIENT : Tactic.SLEEPY;
        run(next, tactic -> tactic == next ? 300 : 200);
        assertThat(run(next, tactic -> tactic == next ? 300 : 200)).isGreaterThan(0.95);
    }

    @Test
    void lockThatTurnsQuietGoesBackToTheTacticOfLeastDelay() {
        assertThat(run(Tactic.DISTANT, tactic -> tactic == Tactic.DISTANT ? 300 : 100))
                .isGreaterThan(0.8);
        assertThat(run(Tactic.EAGER, tactic -> 1)).isGreaterThan(0.95);
    }
}
