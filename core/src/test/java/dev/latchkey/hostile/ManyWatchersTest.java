package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.locks.ReentrantParkingLock;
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
        SHARED_PASS_SURVIVES_THE_WAITER_THAT_OWES_IT,
        DEBT_OF_A_WAITER_THAT_NEVER_RUNS_EXPIRES,
        NESTED_CHANGE_IS_NEVER_PUT_OFF
    }

    @ParameterizedTest
    @EnumSource
    void everyWaiterIsTested(Case which) throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), which.name())).isEqualTo("served");
    }

    static final class Program extends ConcurrentTest {
        private static final int WAITERS = 300;
        private static final int LAST = WAITERS - 1;

        private static final Duration DEBT = Duration.ofMillis(500);

        private final Mutex<Object> mutex;
        private final AtomicInteger chosen = new AtomicInteger(-1);
        private final AtomicInteger testsOfTheLast = new AtomicInteger();
        private final List<Agent> agents = new ArrayList<>();
        private final List<Agent.Pending<Void>> waits = new ArrayList<>();

        private Program(Mutex<Object> mutex) {
            this.mutex = mutex;
        }

        public static void main(String[] args) {
            Case which = Case.valueOf(args[0]);
            if (which == Case.SHARED_PASS_COMES_BEFORE_ANY_RETEST) {
                Faults.stopRechecksFrom(Duration.ofSeconds(1).toNanos());
            } else {
                Faults.stopRechecks();
            }
            boolean nests = which == Case.NESTED_CHANGE_IS_NEVER_PUT_OFF;
            new Program(nests ? Mutex.of("", new ReentrantParkingLock()) : Mutex.of("")).run(which);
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
                    long start = System.nanoTime();
                    for (int i = 0; i < 100; i++) {
                        choose(-1);
                    }
                    int debts = 1 + (int) ((System.nanoTime() - start) / DEBT.toNanos());
                    assertThat(testsOfTheLast).hasValueBetween(1, 2 * debts);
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
                    agents.get(0).interrupt();
                }
                case DEBT_OF_A_WAITER_THAT_NEVER_RUNS_EXPIRES -> {
                    Faults.holdBack(agents.get(0).thread());
                    choose(-1);
                    letPass(DEBT);
                    choose(LAST);
                }
                case NESTED_CHANGE_IS_NEVER_PUT_OFF -> {
                    choose(-1);
                    var outer = mutex.lock();
                    mutex.run(value -> chosen.set(LAST));
                    outer.close();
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
