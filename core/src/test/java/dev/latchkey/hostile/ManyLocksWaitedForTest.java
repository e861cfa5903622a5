package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.diagnostics.Deadlocks;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.logging.Logger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Counts the steps of the reports, as {@link ManyWaitersTest} does, where each thread waits for a lock of its own. */
@Tag("once")
@SuppressWarnings({"WaitNotInLoop", "LockNotBeforeTry"})
class ManyLocksWaitedForTest {
    @ParameterizedTest
    @ValueSource(strings = {"stuckLocks", "idleConditions"})
    void reportsCostOnePassAndNoWaiterPaysForThem(String scene) throws Exception {
        List<String> flags = List.of("-XX:ActiveProcessorCount=1", "-Dlatchkey.slowWait=100ms");
        assertThat(Fork.instrumented(Program.class, flags, scene)).isEqualTo("level");
    }

    static final class Program extends ConcurrentTest {
        private static final Logger LOGGER = Logger.getLogger("dev.latchkey.slowWait");
        private static final int SIZE = Runtime.version().feature() >= 21 ? 1_000 : 200;

        private final ThreadFactory threads = Runtime.version().feature() >= 21 ? virtualThreads() : Thread::new;
        private final AtomicLong entries = new AtomicLong();
        private final AtomicBoolean mainListed = new AtomicBoolean();
        private final Map<String, LongAdder> stepsByThread =
                Map.of("main", new LongAdder(), "latchkey-waits", new LongAdder());

        Program() throws ReflectiveOperationException {
            LOGGER.setFilter(entry -> entries.incrementAndGet() < 0);
            Faults.watchEntries(site -> {
                String thread = Thread.currentThread().getName();
                LongAdder steps = stepsByThread.get(thread);
                if (steps != null) {
                    steps.increment();
                }
                if (site.equals("Holders.<init>") && thread.equals("main")) {
                    mainListed.set(true);
                }
            });
        }

        public static void main(String[] args) throws Exception {
            Program.class.getDeclaredMethod(args[0]).invoke(new Program());
            System.out.println("level");
        }

        private long takeSteps(String thread) {
            return stepsByThread.get(thread).sumThenReset();
        }

        private void startWaiting(int count, Work work) {
            List<Thread> started = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                int worker = i;
                Thread thread = threads.newThread(() -> Fork.named("waiter", () -> work.run(worker)));
                thread.setDaemon(true);
                thread.start();
                started.add(thread);
            }
            eventually(() -> started.stream().allMatch(Agent::isAsleep));
        }

        void stuckLocks() throws Exception {
            Map<String, Double> few = addStuck(SIZE, SIZE);
            addStuck(9 * SIZE, 10 * SIZE)
                    .forEach((what, steps) -> assertThat(steps)
                            .as(what)
                            .isPositive()
                            .isLessThan((what.equals("log") ? 6 : 3) * few.get(what)));
        }

        /** Where there are virtual threads, the holder is one that no report can find. */
        private Map<String, Double> addStuck(int added, int all) throws Exception {
            List<Lock> locks = new ArrayList<>();
            agent(threads).run(() -> {
                for (int i = 0; i <= added; i++) {
                    locks.add(new ReentrantParkingLock());
                    locks.get(i).lock();
                }
            });
            long logged = entries.get();
            startWaiting(added, worker -> locks.get(worker).lock());
            eventually(() -> entries.get() >= logged + added);
            Map<String, Double> costs = new LinkedHashMap<>();
            costs.put("log", (double) takeSteps("latchkey-waits") / added);
            takeSteps("main");
            assertThat(Waits.current()).hasSize(all);
            costs.put("list of waits", (double) takeSteps("main") / all);
            assertThat(Deadlocks.find()).isEmpty();
            costs.put("deadlock search", (double) takeSteps("main") / all);
            costs.put("timed try that looks for the holder", stepsOfATimedTry(locks.get(added)));
            takeSteps("latchkey-waits");
            return costs;
        }

        /** Beside one list of the platform threads, a step for each, which before JDK 21 the waiters are among. */
        private double stepsOfATimedTry(Lock held) throws InterruptedException {
            System.gc(); // The worst case: the list that another waiter made is gone.
            mainListed.set(false);
            assertThat(held.tryLock(600, TimeUnit.MILLISECONDS)).isFalse();
            return takeSteps("main") - (mainListed.get() ? Thread.activeCount() : 0);
        }

        /** One stuck lock keeps the log's thread alive. */
        void idleConditions() throws Exception {
            startWaiting(10 * SIZE, worker -> {
                Lock own = new ReentrantParkingLock();
                own.lock();
                own.newCondition().await();
            });
            Lock stuck = new ReentrantParkingLock();
            stuck.lock();
            startWaiting(1, worker -> stuck.lock());
            eventually(() -> entries.get() == 1);
            takeSteps("latchkey-waits");
            long start = System.nanoTime();
            letPass(Duration.ofSeconds(1));
            long seconds = 1 + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
            assertThat(takeSteps("latchkey-waits")).isPositive().isLessThan(3 * seconds * 10 * SIZE);
        }
    }
}
