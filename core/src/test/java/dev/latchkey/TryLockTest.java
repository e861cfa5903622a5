package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.ConcurrentTest;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TryLockTest extends ConcurrentTest {
    private final TryLock<Integer> lock = TryLock.of(0);

    @ParameterizedTest
    @EnumSource
    void guardMayMoveAndAStaleOneReleasesNobody(TryLock.Order order) {
        Guard<Integer> first = lock.tryLock(order);
        assertThat(lock.tryLock()).isNull();
        assertThat(lock).hasToString("TryLock[locked]");
        agent().run(() -> first.set(1)).run(first::close);
        try (var second = lock.tryLock(order)) {
            first.close();
            assertThat(lock.isLocked()).isTrue();
            assertThatIllegalStateException().isThrownBy(first::get);
            assertThatIllegalStateException().isThrownBy(() -> first.set(2));
            assertThat(second).hasToString("Guard[1]");
        }
        assertThatNullPointerException()
                .isThrownBy(() -> assertThat(lock.tryLock(null)).isNull());
        assertThat(lock).hasToString("TryLock[unlocked]");
    }

    @Test
    void losesNoUpdate() throws Exception {
        LongAdder successes = new LongAdder();
        inParallel(4, worker -> {
            for (int i = 0; i < 10_000; i++) {
                try (var guard = lock.tryLock()) {
                    if (guard != null) {
                        guard.set(guard.get() + 1);
                        successes.increment();
                    }
                }
            }
        });
        assertThat(lock.unguarded()).isPositive().isEqualTo(successes.intValue());
    }

    @Test
    void replaceNeedsAFreeLockAndLeavesItFree() {
        assertThat(lock.replace(1)).isZero();
        try (Guard<Integer> guard = lock.tryLock()) {
            assertThatThrownBy(() -> lock.replace(2))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("is held");
            assertThat(lock.isLocked()).isTrue();
            assertThat(guard.get()).isOne();
        }
        assertThat(lock.replace(null)).isOne();
        assertThat(lock.unguarded()).isNull();
    }
}
