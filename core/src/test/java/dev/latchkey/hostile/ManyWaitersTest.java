package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.KeyedLock;
import dev.latchkey.Mutex;
import dev.latchkey.diagnostics.Deadlocks;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.queue.Reservation;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.thread.WaitGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Counts the library's steps, which are calls of its methods, among 1,000 and among 10,000 virtual threads. What one
 * waiter's timeout, interrupt, query or turn costs must not grow.
 */
@Tag("once")
@SuppressWarnings({"MustBeClosedChecker", "WaitNotInLoop"})
class ManyWaitersTest {
    enum Kind {
        LOCK,
        FAIR_LOCK,
        RESERVED_LOCK,
        KEY,
        READERS,
        UPGRADERS,
        CONDITION,
        LOCK_WHEN,
        EVENT
    }

    /**
     * @param waiting is interruptible, and returns after {@code ending}
     * @param timingOut queues behind the others, and gives up
     */
    private record Scene(Agent.Step waiting, Agent.Step timingOut, Agent.Step query, Agent.Step ending) {}

    @ParameterizedTest
    @EnumSource
    void costOfOneWaiterDoesNotGrow(Kind kind) throws Exception {
        // Without spinning, whose steps depend on the clock.
        assertThat(Fork.instrumented(Program.class, List.of("-XX:ActiveProcessorCount=1"), kind.name()))
                .isEqualTo("level");
    }

    static final class Program extends ConcurrentTest {
        private static final Duration SHORT = Duration.ofNanos(20_000);

        public static void main(String[] args) throws Exception {
            Faults.stopRechecks();
            Faults.countSteps();
            Kind kind = Kind.valueOf(args[0]);
            int size = Runtime.version().feature() >= 21 ? 1_000 : 200; // Platform threads are slow to start.
            Map<String, Double> few = new Program().costs(kind, size);
            new Program().costs(kind, 10 * size).forEach((what, steps) -> {
                assertThat(steps).as(what).isPositive().isLessThan(3 * few.get(what));
            });
            System.out.println("level");
        }

        private static Scene lock(Lock held, Lock wanted, Agent.Step query) {
            held.lock();
            Agent.Step waiting = () -> {
                wanted.lockInterruptibly();
                wanted.unlock();
            };
            Agent.Step timingOut = () -> assertThat(wanted.tryLock(SHORT.toNanos(), TimeUnit.NANOSECONDS))
                    .isFalse();
            return new Scene(waiting, timingOut, query, held::unlock);
        }

        private static Scene scene(Kind kind) {
            ReentrantParkingLock lock = new ReentrantParkingLock(kind == Kind.FAIR_LOCK);
            ParkingReadWriteLock shared = new ParkingReadWriteLock();
            return switch (kind) {
                case LOCK, FAIR_LOCK ->
                    lock(lock, lock, () -> assertThat(lock.hasQueuedThreads()).isTrue());
                case RESERVED_LOCK -> {
                    long beforeAll = Scheduler.nanoTime();
                    Lock member = new ParkingLock();
                    yield lock(
                            member,
                            member,
                            () -> { // One poll of a lockAll that has been losing.
                                WaitQueue line = LockAccess.get().queueOf(member);
                                Reservation reservation = new Reservation(List.of(line), beforeAll);
                                reservation.place();
                                reservation.cancel();
                            });
                }
                case READERS ->
                    lock(
                            shared.writeLock(),
                            shared.readLock(),
                            () -> assertThat(shared.hasQueuedThreads()).isTrue());
                case UPGRADERS ->
                    lock(shared.upgradeLock(), shared.upgradeLock(), () -> Trials.pass(shared.readLock()));
                case KEY -> {
                    KeyedLock<String> keys = KeyedLock.create();
                    yield new Scene(
                            () -> keys.lockInterruptibly("key").close(),
                            () -> assertThat(keys.tryLock("key", SHORT)).isNull(),
                            () -> assertThat(keys.isLocked("key")).isTrue(),
                            keys.lock("key")::close);
                }
                case CONDITION -> {
                    Condition condition = lock.newCondition();
                    yield new Scene(
                            holding(lock, condition::await),
                            holding(lock, () -> condition.awaitNanos(SHORT.toNanos())),
                            holding(
                                    lock,
                                    () -> assertThat(lock.hasWaiters(condition)).isTrue()),
                            holding(lock, condition::signalAll));
                }
                case LOCK_WHEN -> {
                    Mutex<Boolean> mutex = Mutex.of(false);
                    yield new Scene(
                            () -> mutex.lockWhen(ready -> ready).close(),
                            () -> assertThat(mutex.lockWhen(ready -> ready, SHORT))
                                    .isNull(),
                            () -> mutex.lock().close(),
                            () -> mutex.replace(true));
                }
                case EVENT -> {
                    WaitGroup group = new WaitGroup();
                    group.add(1);
                    yield new Scene(
                            group::await,
                            () -> assertThat(group.await(SHORT)).isFalse(),
                            () -> assertThat(group).hasToString("WaitGroup[1]"),
                            group::done);
                }
            };
        }

        private static Agent.Step holding(Lock lock, Agent.Step step) {
            return () -> {
                lock.lock();
                try {
                    step.run();
                } finally {
                    lock.unlock();
                }
            };
        }

        private Map<String, Double> costs(Kind kind, int waiters) throws Exception {
            Scene scene = scene(kind);
            AtomicInteger served = new AtomicInteger();
            List<Thread> threads = new ArrayList<>();
            ThreadFactory factory = Runtime.version().feature() >= 21 ? virtualThreads() : Thread::new;
            Map<String, Double> costs = new LinkedHashMap<>();
            costs.put("arrival", stepsEach(waiters, () -> {
                for (int i = 0; i < waiters; i++) {
                    threads.add(startWaiting(factory, scene.waiting(), served));
                }
                eventually(() -> threads.stream().allMatch(Agent::isAsleep));
            }));
            Agent other = agent();
            costs.put("timeout", stepsEach(waiters, () -> other.run(repeated(waiters, scene.timingOut()))));
            costs.put("query", stepsEach(100, () -> other.run(repeated(100, scene.query()))));
            if (!Waits.current().isEmpty()) {
                costs.put(
                        "list of waits",
                        stepsEach(waiters, () -> assertThat(Waits.current()).hasSize(waiters)));
                costs.put(
                        "deadlock search",
                        stepsEach(waiters, () -> assertThat(Deadlocks.find()).isEmpty()));
            }
            costs.put("interrupt", stepsEach(waiters / 2, () -> {
                for (int i = waiters - 1; i > 0; i -= 2) {
                    threads.get(i).interrupt();
                    threads.get(i).join();
                }
            }));
            costs.put("turn", stepsEach(waiters / 2, () -> {
                scene.ending().run();
                for (Thread thread : threads) {
                    thread.join();
                }
            }));
            assertThat(served).hasValue(waiters / 2);
            return costs;
        }

        private static Thread startWaiting(ThreadFactory factory, Agent.Step waiting, AtomicInteger served) {
            Thread thread = factory.newThread(() -> {
                try {
                    waiting.run();
                    served.incrementAndGet();
                } catch (InterruptedException expected) {
                    // It is not counted.
                } catch (Exception e) {
                    throw new AssertionError(e);
                }
            });
            thread.setDaemon(true);
            thread.start();
            return thread;
        }

        private static Agent.Step repeated(int times, Agent.Step step) {
            return () -> {
                for (int i = 0; i < times; i++) {
                    step.run();
                }
            };
        }

        private static double stepsEach(int operations, Agent.Step all) throws Exception {
            long before = Faults.steps();
            all.run();
            return (double) (Faults.steps() - before) / operations;
        }
    }
}
