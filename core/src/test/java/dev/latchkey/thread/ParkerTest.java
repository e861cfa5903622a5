package dev.latchkey.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class ParkerTest extends ConcurrentTest {
    private final Parker parker = new Parker();

    @Test
    void tokenDoesNotAddUpAndBeatsAnExpiredDeadline() throws Exception {
        List<Callable<Boolean>> expired = new ArrayList<>();
        NO_TIME.forEach(none -> expired.add(() -> parker.park(none)));
        expired.add(() -> parker.parkUntil(Instant.MIN));
        expired.add(() -> parker.park(BRIEF));
        for (var park : expired) {
            parker.unparker().unpark();
            parker.unparker().unpark();
            assertThat(parker).hasToString("Parker[token]");
            assertThat(park.call()).isTrue();
            assertThat(park.call()).isFalse();
        }
    }

    @Test
    void longestWaitsEndOnlyWithTheToken() {
        Agent sleeper = agent();
        for (var park : List.<Callable<Boolean>>of(() -> parker.park(LONGEST), () -> parker.parkUntil(Instant.MAX))) {
            var wait = sleeper.ask(() -> {
                        LockSupport.unpark(Thread.currentThread());
                        return park.call();
                    })
                    .blocked();
            LockSupport.unpark(sleeper.thread());
            wait.blocked();
            parker.unparker().unpark();
            assertThat(wait.get()).isTrue();
        }
    }

    @Test
    void unparkWakesAThreadThatIsAsleep() {
        Agent sleeper = agent();
        var wait = sleeper.ask(() -> parker.park(LONGEST)).blocked();
        eventually(() -> LockSupport.getBlocker(sleeper.thread()) == parker);
        parker.unparker().unpark();
        assertThat(wait.get()).isTrue();
    }

    @Test
    void tokenIsUntouchedByLockSupport() throws Exception {
        parker.unparker().unpark();
        LockSupport.parkNanos(1);
        assertThat(parker.park(Duration.ZERO)).isTrue();
    }

    @Test
    void parkUntilDoesNotReturnEarly() throws Exception {
        Instant deadline = Instant.now().plus(BRIEF);
        assertThat(parker.parkUntil(deadline)).isFalse();
        assertThat(Instant.now()).isAfterOrEqualTo(deadline);
    }

    @Test
    void secondThreadIsRefusedUntilTheFirstHasLeft() throws Exception {
        Agent first = agent();
        var wait = first.start(parker::park).blocked();
        assertThatIllegalStateException().isThrownBy(parker::park).withMessageContaining("agent-0");
        first.interrupt();
        assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
        parker.unparker().unpark();
        Thread.currentThread().interrupt();
        assertThatThrownBy(parker::park).isInstanceOf(InterruptedException.class);
        assertThat(parker.park(Duration.ZERO)).isTrue();
    }
}
