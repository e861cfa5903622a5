package dev.latchkey.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.relax.Relax;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(booleans = {false, true})
class BarrierTest extends ConcurrentTest {
    private final boolean spinning;

    BarrierTest(boolean spinning) {
        this.spinning = spinning;
    }

    private Barrier barrier(int parties) {
        return spinning ? new Barrier(parties, Relax.ADAPTIVE) : new Barrier(parties);
    }

    @Test
    void eachRoundHasOneLeaderAndNobodyPassesEarly() throws Exception {
        int rounds = 1_000;
        Barrier barrier = barrier(4);
        AtomicIntegerArray arrivals = new AtomicIntegerArray(rounds);
        AtomicIntegerArray leaders = new AtomicIntegerArray(rounds);
        inParallel(4, worker -> {
            for (int round = 0; round < rounds; round++) {
                arrivals.incrementAndGet(round);
                leaders.addAndGet(round, barrier.await() ? 1 : 0);
                assertThat(arrivals.get(round)).isEqualTo(4);
            }
        });
        assertThat(IntStream.range(0, rounds).map(leaders::get)).containsOnly(1);
    }

    @Test
    void waiterThatGivesUpWithdraws() throws Exception {
        Barrier barrier = barrier(3);
        var patient = agent().ask(() -> barrier.await(LONGEST)).blocked();
        assertThatThrownBy(() -> barrier.await(BRIEF)).isInstanceOf(TimeoutException.class);
        NO_TIME.forEach(none -> assertThatThrownBy(() -> barrier.await(none)).isInstanceOf(TimeoutException.class));
        Agent other = agent();
        var interrupted = other.ask(barrier::await).blocked();
        other.interrupt();
        assertThatThrownBy(interrupted::get).isInstanceOf(InterruptedException.class);
        assertThat(barrier).hasToString("Barrier[1 of 3 arrived]");

        var second = other.ask(barrier::await).blocked();
        assertThat(barrier.await(Duration.ZERO)).isTrue();
        assertThat(List.of(patient.get(), second.get())).containsOnly(false);
    }

    @Test
    void timeoutsThatRaceWithTheLastArrivalKeepTheRoundsWhole() throws Exception {
        Barrier barrier = barrier(2);
        LongAdder balance = new LongAdder();
        inParallel(3, worker -> {
            for (int i = 0; i < 1_000; i++) {
                try {
                    balance.add(barrier.await(Duration.ofNanos(i * 10L)) ? 1 : -1);
                } catch (TimeoutException expected) {
                    // Counts for neither side.
                }
            }
        });
        assertThat(balance.sum()).isZero();
        assertThat(barrier).hasToString("Barrier[0 of 2 arrived]");
    }

    @Test
    void onePartyAlwaysLeadsAndFewerAreRefused() throws Exception {
        assertThat(barrier(1).await()).isTrue();
        assertThatIllegalArgumentException().isThrownBy(() -> barrier(0)).withMessageContaining("at least 1");
    }

    @Test
    void throwingRelaxWithdraws() {
        Barrier barrier = new Barrier(2, attempt -> Math.floorDiv(1, attempt));
        assertThatThrownBy(barrier::await).isInstanceOf(ArithmeticException.class);
        assertThat(barrier).hasToString("Barrier[0 of 2 arrived]");
    }
}
