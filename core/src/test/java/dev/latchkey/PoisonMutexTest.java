package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PoisonMutexTest extends ConcurrentTest {
    private final IOException failure = new IOException("halfway");
    private final PoisonMutex<Integer> mutex = PoisonMutex.of(0);

    private Integer fail(Integer value) throws IOException {
        throw failure;
    }

    @Test
    void throwFromAnyFormPoisonsEveryFormUntilRecovery() {
        List<Agent.Step> forms =
                List.of(() -> mutex.with(this::fail), () -> mutex.run(this::fail), () -> mutex.update(this::fail));
        for (Agent.Step form : Stream.concat(
                        forms.stream(),
                        Stream.<Agent.Step>of(() -> mutex.attempt(this::fail).isError()))
                .toList()) {
            assertThatThrownBy(form::run).isSameAs(failure);
            assertThat(mutex).hasToString("PoisonMutex[unlocked, poisoned]");
            forms.forEach(later -> assertThatThrownBy(later::run)
                    .isInstanceOf(PoisonedException.class)
                    .cause()
                    .isSameAs(failure));
            assertThat(mutex.attempt(n -> n).failureOrThrow()).cause().isSameAs(failure);
            assertThatThrownBy(() -> mutex.recover(n -> Math.floorDiv(n, 0))).isInstanceOf(ArithmeticException.class);
            assertThat(mutex.isPoisoned()).isTrue();
            assertThat(mutex.recover(n -> n + 1)).isTrue();
            assertThat(mutex.recover(n -> -1)).isFalse();
        }
        assertThat(mutex.attempt(n -> n).orElseThrow()).isEqualTo(4);
        assertThat(mutex.update(n -> n + 1)).isEqualTo(mutex.unguarded());
    }

    @Test
    void waiterSeesThePoisonAndAttemptDoesNotWait() {
        AtomicReference<Agent.Pending<Void>> waiting = new AtomicReference<>();
        assertThatThrownBy(() -> mutex.run(n -> {
                    assertThat(agent().call(() -> mutex.attempt(m -> m).mistake()))
                            .contains(Busy.INSTANCE);
                    assertThat(mutex.isLocked()).isTrue();
                    waiting.set(agent().start(() -> mutex.run(m -> {})).blocked());
                    fail(n);
                }))
                .isSameAs(failure);
        assertThatThrownBy(waiting.get()::get).isInstanceOf(PoisonedException.class);
    }

    @Test
    void misuseOutsideTheLambdaDoesNotPoisonAndTheFirstCauseStays() {
        assertThatNullPointerException().isThrownBy(() -> mutex.run(null));
        assertThat(mutex.isPoisoned()).isFalse();
        PoisonMutex<Integer> nested = PoisonMutex.of(0, new ReentrantParkingLock());
        assertThatThrownBy(() -> nested.run(n -> {
                    assertThatThrownBy(() -> nested.run(this::fail)).isSameAs(failure);
                    nested.run(m -> {});
                }))
                .isInstanceOf(PoisonedException.class);
        assertThat(nested.attempt(n -> n).failureOrThrow()).cause().isSameAs(failure);
    }

    @Test
    void replaceIsRefusedWhilePoisoned() {
        assertThat(mutex.replace(1)).isZero();
        assertThatThrownBy(() -> mutex.with(this::fail)).isSameAs(failure);
        assertThatThrownBy(() -> mutex.replace(2)).isInstanceOf(PoisonedException.class);
        assertThat(mutex.recover(value -> value)).isTrue();
        assertThat(mutex.replace(3)).isOne();
    }
}
