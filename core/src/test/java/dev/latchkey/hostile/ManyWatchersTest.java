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

/**
 * A guard that never reaches the value has every predicate tested, however many wait, and polling with one is cheap.
 */
@Tag("once")
@SuppressWarnings("MustBeClosedChecker")
class ManyWatchersTest {
    enum Case {
        RELEASE_TESTS_THE_LAST,
        RELEASES_THAT_FIND_NOBODY_SHARE_A_PASS,
        SHARED_PASS_COMES_BEFORE_ANY_RETEST,
        SHARED_PASS_SURVIVES_THE_WAITER_THAT_OWES_IT,
        WAITER_THAT_NEVER_RUNS_IS_NOT_COUNTED_ON,
        DEBT_OF_A_WAITER_THAT_STOPS_RUNNING_EXPIRES,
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
        private final AtomicInteger testsByTheOldest = new AtomicInteger();
        private volatile Thread oldest;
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
            oldest = agents.get(0).thread();
            switch (which) {
                case RELEASE_TESTS_THE_LAST -> choose(LAST);
                case RELEASES_THAT_FIND_NOBODY_SHARE_A_PASS -> {
                    long start = System.nanoTime();
                    incurDebt();
                    testsOfTheLast.set(0);
                    for (int i = 0; i < 100; i++) {
                        choose(-1);
                    }
                    boolean fellDue = System.nanoTime() - start >= DEBT.toNanos();
                    assertThat(testsOfTheLast.get()).isLessThanOrEqualTo(fellDue ? 100 : 0);
                    chosen.set(LAST);
                    mutex.run(value -> {});
                }
                case SHARED_PASS_COMES_BEFORE_ANY_RETEST -> {
                    incurDebt();
                    choose(LAST);
                }
                case SHARED_PASS_SURVIVES_THE_WAITER_THAT_OWES_IT -> {
                    incurDebt();
                    choose(LAST);
                    agents.get(0).interrupt();
                }
                case WAITER_THAT_NEVER_RUNS_IS_NOT_COUNTED_ON -> {
                    Faults.holdBack(agents.get(0).thread());
                    choose(-1);
                    choose(LAST);
                }
                case DEBT_OF_A_WAITER_THAT_STOPS_RUNNING_EXPIRES -> {
                    incurDebt();
                    Faults.holdBack(agents.get(0).thread());
                    letPass(DEBT);
                    choose(LAST);
                }
                case NESTED_CHANGE_IS_NEVER_PUT_OFF -> {
                    incurDebt();
                    var outer = mutex.lock();
                    mutex.run(value -> chosen.set(LAST));
                    outer.close();
                }
            }
            waits.get(LAST).get();
        }

        /** Returns once the oldest waiter has woken, and so knows that it owes a pass. */
        private void incurDebt() {
            int before = testsByTheOldest.get();
            choose(-1);
            Fork.spinUntil(() -> testsByTheOldest.get() > before);
        }

        private boolean isChosen(int ticket) {
            if (Thread.currentThread().equals(oldest)) {
                testsByTheOldest.incrementAndGet();
            }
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
