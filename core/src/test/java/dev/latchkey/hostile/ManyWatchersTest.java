package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A guard that never reaches the value has every predicate tested, however many wait, and polling with one is cheap. */
@Tag("once")
@SuppressWarnings("MustBeClosedChecker")
class ManyWatchersTest {
    enum Case {
        RELEASE_TESTS_THE_LAST,
        RELEASES_THAT_FIND_NOBODY_SHARE_A_PASS,
        SHARED_PASS_COMES_BEFORE_ANY_RETEST,
        SHARED_PASS_SURVIVES_THE_WAITER_THAT_OWES_IT
    }

    @ParameterizedTest
    @EnumSource
    void everyWaiterIsTested(Case which) throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), which.name())).isEqualTo("served");
    }

    static final class Program extends ConcurrentTest {
        private static final int WAITERS = 300;
        private static final int LAST = WAITERS - 1;

        /** The first beyond those that every release tests. */
        private static final int DEBTOR = 256;

        private final Mutex<Object> mutex = Mutex.of(new Object());
        private final AtomicInteger chosen = new AtomicInteger(-1);
        private final AtomicInteger testsOfTheLast = new AtomicInteger();
        private final List<Agent> agents = new ArrayList<>();
        private final List<Agent.Pending<Void>> waits = new ArrayList<>();

        public static void main(String[] args) {
            Case which = Case.valueOf(args[0]);
            if (which == Case.SHARED_PASS_COMES_BEFORE_ANY_RETEST) {
                Faults.stopRechecksFrom(Duration.ofSeconds(1).toNanos());
            } else {
                Faults.stopRechecks();
            }
            new Program().run(which);
            System.out.println("served");
        }

        private void run(Case which) {
            for (int i = 0; i < WAITERS; i++) {
                int ticket = i;
                agents.add(agent());
                waits.add(Faults.startWaiting(
                        agents.get(i),
                        () -> mutex.lockWhen(value -> isChosen(ticket)).close()));
            }
            switch (which) {
                case RELEASE_TESTS_THE_LAST -> choose(LAST);
                case RELEASES_THAT_FIND_NOBODY_SHARE_A_PASS -> {
                    testsOfTheLast.set(0);
                    for (int i = 0; i < 100; i++) {
                        choose(-1);
                    }
                    // A park may return early, and the pass with it.
                    assertThat(testsOfTheLast).hasValueBetween(1, 10);
                    chosen.set(LAST);
                    mutex.run(value -> {});
                }
                case SHARED_PASS_COMES_BEFORE_ANY_RETEST -> {
                    choose(-1);
                    choose(LAST);
                }
                case SHARED_PASS_SURVIVES_THE_WAITER_THAT_OWES_IT -> {
                    choose(-1);
                    choose(LAST);
                    agents.get(DEBTOR).interrupt();
                }
            }
            waits.get(LAST).get();
        }

        private boolean isChosen(int ticket) {
            if (ticket == LAST) {
                testsOfTheLast.incrementAndGet();
            }
            return chosen.get() == ticket;
        }

        private void choose(int ticket) {
            chosen.set(ticket);
            mutex.lock().close();
        }
    }
}
