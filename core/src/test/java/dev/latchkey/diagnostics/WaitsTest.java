package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.Once;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings({"MustBeClosedChecker", "try", "WaitNotInLoop"})
class WaitsTest extends ConcurrentTest {
    private final List<LockWait> heard = new CopyOnWriteArrayList<>();

    private static List<LockWait> waitsOf(Agent agent) {
        return Waits.current().stream()
                .filter(wait -> wait.thread() == agent.thread())
                .toList();
    }

    /** Other tests leave threads that wait. */
    private Waits.Subscription listenTo(Object lock) {
        return Waits.listen(wait -> {
            if (wait.lock() == lock) {
                heard.add(wait);
            }
        });
    }

    /** Makes one wait that ends without the lock, which another thread holds. */
    private void giveUpOn(Lock lock) {
        Agent waiter = agent();
        var wait = waiter.start(lock::lockInterruptibly).blocked();
        waiter.interrupt();
        eventually(wait::isDone);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void currentShowsWhoWaitsForWhatBehindWhom(boolean virtual) throws Exception {
        Mutex<Integer> mutex = Mutex.of(0).named("ledger");
        Agent waiter = agent(virtual ? virtualThreads() : Thread::new);
        var guard = mutex.lock();
        var done = waiter.start(() -> mutex.run(value -> {})).blocked();
        letPass(BRIEF);
        LockWait wait = waitsOf(waiter).get(0);
        assertThat(wait.lock()).isSameAs(mutex);
        assertThat(wait.name()).contains("ledger");
        assertThat(wait.mode()).isEqualTo(LockWait.Mode.EXCLUSIVE);
        assertThat(wait.duration()).isGreaterThanOrEqualTo(BRIEF);
        assertThat(wait.acquired()).isFalse();
        assertThat(wait.holder()).containsSame(Thread.currentThread());
        assertThat(wait.holderId()).hasValue(ThreadIds.current());
        assertThat(wait.toString()).contains("\"ledger\"", "held by");
        guard.close();
        done.get();
        assertThat(waitsOf(waiter)).isEmpty();
    }

    @Test
    void eachModeIsShownAndReadersAreNoHolder() {
        ParkingReadWriteLock lock = new ParkingReadWriteLock();
        lock.readLock().lock();
        Agent upgrader = agent().run(lock.upgradeLock()::lock);
        Agent looker = agent();
        Agent reader = agent();
        upgrader.start(lock.writeLock()::lockInterruptibly).blocked();
        looker.start(lock.upgradeLock()::lockInterruptibly).blocked();
        reader.start(lock.readLock()::lockInterruptibly).blocked();
        assertThat(Stream.of(upgrader, looker, reader)
                        .map(agent -> waitsOf(agent).get(0).mode()))
                .containsExactly(LockWait.Mode.EXCLUSIVE, LockWait.Mode.UPGRADE, LockWait.Mode.READ);
        assertThat(waitsOf(upgrader).get(0).holderId()).isEmpty();
        assertThat(waitsOf(looker).get(0).holder()).containsSame(upgrader.thread());
        assertThat(waitsOf(reader).get(0).lock()).isSameAs(lock);
    }

    @Test
    void waitingForAnEventDoesNotCountButQueueingAfterASignalDoes() {
        Once<String> once = Once.empty();
        agent().start(() -> once.getOrInit(() -> new LinkedBlockingQueue<String>().take()))
                .blocked();
        Agent second = agent();
        second.start(() -> once.set("second")).blocked();
        assertThat(waitsOf(second)).isEmpty();

        Lock lock = new ReentrantParkingLock();
        Condition condition = lock.newCondition();
        Agent sleeper = agent().run(lock::lock);
        var sleep = sleeper.start(condition::await).blocked();
        assertThat(waitsOf(sleeper)).isEmpty();
        try (var subscription = listenTo(lock)) {
            lock.lock();
            condition.signal();
            assertThat(waitsOf(sleeper)).hasSize(1);
            lock.unlock();
            sleep.get();
            eventually(() -> heard.size() == 1);
        }
    }

    @Test
    void listenerHearsEachWaitOnceEvenOneThatBeganEarlier() {
        Lock lock = new ParkingLock().named("door");
        lock.lock();
        Agent early = agent();
        var wait = early.start(lock::lock).blocked();
        try (var subscription = listenTo(lock)) {
            giveUpOn(lock);
            lock.unlock();
            wait.get();
            eventually(() -> heard.size() >= 2);
            assertThat(heard).map(LockWait::acquired).containsExactly(false, true);
            assertThat(heard.get(1).thread()).isSameAs(early.thread());
            assertThat(heard.get(1).name()).contains("door");
            assertThat(heard.get(1).holderId()).isEmpty();
            assertThat(subscription.dropped()).isZero();
        }
        assertThat(heard).hasSize(2);
    }

    @Test
    void listenerThatThrowsIsLoggedAndOneThatWaitsIsNotReported() {
        List<Throwable> logged = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger("dev.latchkey.waits");
        logger.setFilter(entry -> !logged.add(entry.getThrown()));
        Lock lock = new ParkingLock();
        lock.lock();
        try (var faulty = Waits.listen(wait -> {
                    try {
                        if (wait.lock() == lock && !lock.tryLock(5, TimeUnit.MILLISECONDS)) {
                            throw new ArithmeticException();
                        }
                    } catch (InterruptedException e) {
                        throw new AssertionError(e);
                    }
                });
                var sound = listenTo(lock)) {
            giveUpOn(lock);
            eventually(() -> heard.size() == 1);
            giveUpOn(lock);
            eventually(() -> heard.size() >= 2);
            assertThat(heard).allMatch(wait -> wait.thread().getName().startsWith("agent"));
            assertThat(logged).hasSize(2).hasOnlyElementsOfType(ArithmeticException.class);
        } finally {
            logger.setFilter(null);
        }
    }

    @Test
    @Tag("once")
    void stuckListenerCostsReportsButHoldsUpNoWaiter() throws Exception {
        Lock lock = new ParkingLock(true);
        agent().run(lock::lock);
        Semaphore gate = new Semaphore(0);
        int waits = 10_000;
        AtomicInteger count = new AtomicInteger();
        try (var subscription = Waits.listen(wait -> {
            if (wait.lock() == lock && count.incrementAndGet() == 1) {
                gate.acquireUninterruptibly();
            }
        })) {
            try {
                giveUpOn(lock);
                eventually(() -> count.get() == 1);
                for (int i = 0; i < waits; i++) {
                    assertThat(lock.tryLock(1, TimeUnit.NANOSECONDS)).isFalse();
                }
            } finally {
                gate.release();
            }
            assertThat(subscription.dropped()).isPositive();
            eventually(() -> count.get() + subscription.dropped() == waits + 1);
        }
    }

    @Test
    void closingDeliversTheWaitsThatHaveEndedEvenIfTheLogThrows() {
        Logger logger = Logger.getLogger("dev.latchkey.waits");
        logger.setFilter(entry -> {
            throw new ArithmeticException();
        });
        Lock lock = new ParkingLock();
        lock.lock();
        try {
            long start = System.nanoTime();
            try (var faulty = Waits.listen(wait -> {
                        throw new ArithmeticException();
                    });
                    var sound = listenTo(lock)) {
                giveUpOn(lock);
            }
            assertThat(heard.size() == 1 || System.nanoTime() - start >= 1_000_000_000)
                    .as("it was heard, or the wait for that ran out")
                    .isTrue();
        } finally {
            logger.setFilter(null);
        }
    }
}
