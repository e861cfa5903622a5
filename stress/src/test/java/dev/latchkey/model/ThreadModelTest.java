package dev.latchkey.model;

import dev.latchkey.relax.Relax;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.WaitGroup;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThreadModelTest {
    private static final Duration SOON = Duration.ofMillis(5);

    @Test
    void parkerLosesNoTokenAndInventsNone() throws Exception {
        Model.check(model -> {
            Parker ping = new Parker();
            Parker pong = new Parker();
            int[] sent = {0};
            model.thread(() -> {
                for (int round = 1; round <= 2; round++) {
                    if (!ping.park(SOON)) {
                        ping.park();
                    }
                    Model.require(sent[0] == round, "a spurious return");
                    pong.unparker().unpark();
                }
            });
            model.thread(() -> {
                for (int round = 1; round <= 2; round++) {
                    sent[0] = round;
                    ping.unparker().unpark();
                    pong.park();
                }
            });
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void barrierHasOneLeaderARoundThoughAWaiterWithdraws(boolean spinning) throws Exception {
        Model.check(model -> {
            Barrier barrier = spinning ? new Barrier(2, Relax.LOOP) : new Barrier(2);
            AtomicInteger arrivals = new AtomicInteger();
            AtomicInteger leaders = new AtomicInteger();
            Model.Step party = () -> {
                for (int round = 1; round <= 2; round++) {
                    arrivals.incrementAndGet();
                    boolean leader;
                    try {
                        leader = barrier.await(Duration.ZERO);
                    } catch (TimeoutException withdrawn) {
                        leader = barrier.await();
                    }
                    Model.require(arrivals.get() >= 2 * round, "passed early");
                    leaders.addAndGet(leader ? 1 : 0);
                }
            };
            model.thread(party);
            model.thread(party);
            model.afterwards(() -> Model.require(leaders.get() == 2, "not one leader a round"));
        });
    }

    @Test
    void waitGroupWakesItsWaiterBesideOneThatTimesOut() throws Exception {
        Model.check(model -> {
            WaitGroup group = new WaitGroup();
            group.add(2);
            AtomicInteger finished = new AtomicInteger();
            Model.Step finish = () -> {
                finished.incrementAndGet();
                group.done();
            };
            model.thread(() -> {
                finish.run();
                group.await();
                Model.require(finished.get() == 2, "returned early");
            });
            model.thread(() -> Model.require(!group.await(SOON) || finished.get() == 2, "returned early"));
            model.thread(finish);
        });
    }
}
