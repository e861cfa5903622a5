package dev.latchkey.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class WaitGroupTest extends ConcurrentTest {
    private final WaitGroup group = new WaitGroup();

    @Test
    void waitersLeaveAtZeroEvenIfTheCountRisesAgain() throws Exception {
        group.await();
        group.add(2);
        var plain = agent().start(group::await).blocked();
        var timed = agent().ask(() -> group.await(LONGEST)).blocked();
        group.done();
        plain.blocked();
        group.done();
        group.add(1);
        plain.get();
        assertThat(timed.get()).isTrue();
        assertThat(group.await(BRIEF)).isFalse();
    }

    @Test
    void waiterThatGivesUpLeavesNoTrace() throws Exception {
        group.add(1);
        long idle = footprint(group);
        for (Duration none : NO_TIME) {
            assertThat(group.await(none)).isFalse();
        }
        Agent waiter = agent();
        var wait = waiter.start(group::await).blocked();
        waiter.interrupt();
        assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
        assertThat(footprint(group)).isEqualTo(idle);
    }

    @Test
    void countOutOfRangeIsRefusedAndChangesNothing() {
        assertThatIllegalStateException().isThrownBy(group::done).withMessageContaining("below zero");
        group.add(1);
        assertThatIllegalArgumentException().isThrownBy(() -> group.add(-2)).withMessageContaining("below zero");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> group.add(Integer.MAX_VALUE))
                .withMessageContaining("2147483647");
        assertThat(group).hasToString("WaitGroup[1]");
    }
}
