package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.McsLock;
import dev.latchkey.relax.Relax;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

@SuppressWarnings("MustBeClosedChecker")
class McsMutexTest extends ConcurrentTest {
    private static final McsMutex.LocalNode KEY = new McsMutex.LocalNode();
    private static final McsMutex.LocalNode OTHER_KEY = new McsMutex.LocalNode();

    private final McsMutex<Integer> mutex = McsMutex.of(0);

    @Test
    void nodesAndKeysExcludeEachOther() throws Exception {
        inParallel(4, worker -> {
            McsLock.Node node = new McsLock.Node();
            for (int i = 0; i < 1_000; i++) {
                try (var guard = mutex.lock(node)) {
                    guard.set(guard.get() + 1);
                }
                mutex.update(KEY, n -> n + 1);
            }
        });
        assertThat(mutex.unguarded()).isEqualTo(8_000);
    }

    @Test
    void oneKeyDoesNotNestButTwoDo() {
        McsMutex<Integer> inner = McsMutex.of(7, Relax.YIELD);
        mutex.run(KEY, outer -> {
            assertThatIllegalStateException()
                    .isThrownBy(() -> inner.run(KEY, n -> {}))
                    .withMessageContaining("LocalNode");
            assertThat(inner.<Integer, RuntimeException>with(OTHER_KEY, n -> n + outer))
                    .isEqualTo(7);
            assertThat(mutex.isLocked()).isTrue();
        });
        assertThat(inner.update(KEY, n -> n + 1)).isEqualTo(8);
        assertThat(mutex).hasToString("McsMutex[McsLock[unlocked]]");
    }

    @Test
    void triesReportABusyLockAndFreeTheirNode() {
        Agent holder = agent();
        var held = holder.call(() -> mutex.lock(new McsLock.Node()));
        List<Integer> seen = new ArrayList<>();
        assertThat(mutex.tryLock(new McsLock.Node())).isNull();
        assertThat(mutex.tryRun(KEY, seen::add)).isFalse();
        seen.add(mutex.tryWith(KEY, n -> n, () -> -1));
        holder.run(held::close);
        assertThat(mutex.tryRun(KEY, seen::add)).isTrue();
        seen.add(mutex.tryWith(KEY, n -> n + 1, () -> -1));
        mutex.run(KEY, seen::add);
        assertThat(seen).containsExactly(-1, 0, 1, 0);
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void throwReleasesTheLockAndTheKey() {
        assertThatThrownBy(() -> mutex.update(KEY, n -> 1 / n)).isInstanceOf(ArithmeticException.class);
        assertThat(mutex.update(KEY, n -> n + 1)).isEqualTo(1);
    }

    @Test
    void replaceWaitsForTheHolderAndReturnsWhatThatLeft() {
        Agent.Pending<Integer> old;
        try (Guard<Integer> guard = mutex.lock(new McsLock.Node())) {
            old = agent().ask(() -> mutex.replace(KEY, 2)).blocked();
            assertThatThrownBy(() -> mutex.replace(KEY, 3)).isInstanceOf(IllegalStateException.class);
            guard.set(1);
        }
        assertThat(old.get()).isOne();
        assertThat(mutex.replace(KEY, 4)).isEqualTo(2);
        assertThat(mutex.isLocked()).isFalse();
    }
}
