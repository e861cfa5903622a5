package dev.latchkey.relax;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.spin.Attempts;
import dev.latchkey.testing.ConcurrentTest;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class RelaxTest extends ConcurrentTest {
    static List<Relax> strategies() {
        return List.of(
                Relax.SPIN,
                Relax.LOOP,
                Relax.YIELD,
                Relax.SPIN_BACKOFF,
                Relax.YIELD_BACKOFF,
                Relax.PROGRESSIVE,
                Relax.ADAPTIVE);
    }

    @ParameterizedTest
    @MethodSource("strategies")
    void returnsForAnyAttemptAndKeepsTheInterruptFlag(Relax relax) {
        Thread.currentThread().interrupt();
        for (int attempt : new int[] {0, 5, 6, 7, 15, 30, 31, 32, 128, 3_015, Integer.MAX_VALUE}) {
            relax.relax(attempt);
        }
        assertThat(Thread.interrupted()).isTrue();
    }

    @ParameterizedTest
    @EnumSource(names = {"PROGRESSIVE", "ADAPTIVE"})
    void longWaitSleepsEvenWhenInterrupted(Strategy relax) {
        Thread.currentThread().interrupt();
        long start = System.nanoTime();
        IntStream.range(0, 10).forEach(i -> relax.relax(Integer.MAX_VALUE));
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(10));
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void attemptsNeverWrap() {
        assertThat(Attempts.next(0)).isEqualTo(1);
        assertThat(Attempts.next(Integer.MAX_VALUE)).isEqualTo(Integer.MAX_VALUE);
    }

    @Test
    void backoffCompletesOnlyBySnoozing() {
        Backoff backoff = new Backoff();
        IntStream.range(0, 100).forEach(i -> backoff.spin());
        IntStream.range(0, 3).forEach(i -> backoff.snooze());
        assertThat(backoff.isCompleted()).isFalse();
        backoff.snooze();
        assertThat(backoff.isCompleted()).isTrue();
        backoff.reset();
        IntStream.range(0, 10).forEach(i -> backoff.snooze());
        assertThat(backoff.isCompleted()).isFalse();
        backoff.snooze();
        assertThat(backoff.isCompleted()).isTrue();
    }
}
