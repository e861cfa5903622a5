package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.WaitGroup;
import java.util.List;
import org.junit.jupiter.api.Test;

/** An interruptible call throws on a flag that is set on entry, even if it would not have to wait. */
class PendingInterruptTest extends ConcurrentTest {
    @Test
    void everyPrimitiveThrowsAndClearsTheFlag() {
        Once<String> once = Once.empty();
        once.set("value");
        OptionLock<String> slot = OptionLock.of("value");
        try (var guard = Mutex.of(0).lock()) {
            for (Agent.Step call : List.<Agent.Step>of(
                    once::await,
                    new Barrier(1)::await,
                    new WaitGroup()::await,
                    () -> assertThat(slot.spinTake(BRIEF)).isEmpty(),
                    () -> guard.await(n -> true))) {
                Thread.currentThread().interrupt();
                assertThatThrownBy(call::run).isInstanceOf(InterruptedException.class);
                assertThat(Thread.interrupted()).isFalse();
            }
        }
        assertThat(slot.isPresentUnlocked()).isTrue();
    }
}
