package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.WaitRegistry;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.time.Duration;
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What the conditions of every exclusive lock promise. */
@ParameterizedClass
@EnumSource(LockKind.class)
@SuppressWarnings({"WaitNotInLoop", "JavaUtilDate"})
class ConditionContractTest extends ConcurrentTest {
    private final LockKind kind;
    private final Lock lock;
    private final Condition condition;

    ConditionContractTest(LockKind kind) {
        this.kind = kind;
        this.lock = kind.create();
        this.condition = lock.newCondition();
    }

    /** The unlock throws, and fails the test, if the step comes back without the lock. */
    private <V> V holding(Callable<V> step) throws Exception {
        lock.lock();
        try {
            return step.call();
        } finally {
            lock.unlock();
        }
    }

    private boolean awaitLong() throws InterruptedException {
        return condition.await(Long.MAX_VALUE, TimeUnit.DAYS);
    }

    private void signal() {
        lock.lock();
        condition.signal();
        lock.unlock();
    }

    @Test
    void signalsWakeOneWaiterEachInOrder() {
        var waits = IntStream.range(0, 4)
                .mapToObj(i -> agent().ask(() -> holding(this::awaitLong)).blocked())
                .toList();
        for (int i = 0; i < 4; i++) {
            signal();
            assertThat(waits.get(i).get()).isTrue();
            waits.subList(i + 1, 4).forEach(Agent.Pending::blocked);
        }
    }

    @Test
    void signalAllWakesEveryone() {
        var waits = IntStream.range(0, 4)
                .mapToObj(i -> agent().ask(() -> holding(this::awaitLong)).blocked())
                .toList();
        lock.lock();
        condition.signalAll();
        lock.unlock();
        assertThat(waits).allMatch(Agent.Pending::get);
    }

    @Test
    void strayUnparkDoesNotEndTheWait() {
        Agent waiter = agent();
        var wait = waiter.ask(() -> holding(() -> {
                    LockSupport.unpark(Thread.currentThread());
                    return awaitLong();
                }))
                .blocked();
        LockSupport.unpark(waiter.thread());
        wait.blocked();
        signal();
        assertThat(wait.get()).isTrue();
    }

    @Test
    void timedFormsTimeOutHoldingTheLock() throws Exception {
        signal(); // Not remembered.
        assertThat(holding(() -> condition.await(2, TimeUnit.MILLISECONDS))).isFalse();
        assertThat(holding(() -> condition.await(Long.MIN_VALUE, TimeUnit.DAYS)))
                .isFalse();
        assertThat(holding(() -> condition.awaitNanos(1_000))).isNotPositive();
        assertThat(holding(() -> condition.awaitNanos(Long.MIN_VALUE))).isNotPositive();
        assertThat(holding(() -> condition.awaitUntil(new Date(Long.MIN_VALUE))))
                .isFalse();
        Date soon = new Date(System.currentTimeMillis() + 3);
        assertThat(holding(() -> condition.awaitUntil(soon))).isFalse();
        assertThat(System.currentTimeMillis()).isGreaterThanOrEqualTo(soon.getTime());
    }

    @Test
    void longestTimeoutsWaitForTheSignal() {
        var nanos = agent().ask(() -> holding(() -> condition.awaitNanos(Long.MAX_VALUE)))
                .blocked();
        var until = agent().ask(() -> holding(() -> condition.awaitUntil(new Date(Long.MAX_VALUE))))
                .blocked();
        signal();
        signal();
        assertThat(nanos.get()).isPositive().isLessThan(Long.MAX_VALUE);
        assertThat(until.get()).isTrue();
    }

    @Test
    void interruptedWaiterTakesTheLockBackAndLeavesTheSignalToTheNext() {
        Agent first = agent();
        var interrupted = first.ask(() -> holding(this::awaitLong)).blocked();
        var next = agent().ask(() -> holding(this::awaitLong)).blocked();
        first.interrupt();
        assertThatThrownBy(interrupted::get).isInstanceOf(InterruptedException.class);
        signal();
        assertThat(next.get()).isTrue();
    }

    @Test
    void interruptedWaiterQueuesForALockThatIsHeld() {
        Agent waiter = agent();
        var wait = waiter.ask(() -> holding(this::awaitLong)).blocked();
        lock.lock();
        waiter.interrupt();
        eventually(() -> !(LockSupport.getBlocker(waiter.thread()) instanceof Condition)
                || kind.name().startsWith("JDK"));
        wait.blocked();
        lock.unlock();
        assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
    }

    @Test
    void pendingInterruptThrowsWithoutLettingGo() {
        lock.lock();
        var waiting = agent().start(lock::lock).blocked();
        Thread.currentThread().interrupt();
        assertThatThrownBy(condition::await).isInstanceOf(InterruptedException.class);
        waiting.blocked();
        lock.unlock();
        waiting.get();
    }

    @Test
    void finishedWaitIsForgotten() throws Exception {
        assertThat(holding(() -> condition.await(1, TimeUnit.NANOSECONDS))).isFalse();
        assertThat(WaitRegistry.queued()).noneMatch(wait -> wait.threadId() == ThreadIds.current());
    }

    @Test
    void interruptAfterTheSignalOnlySetsTheFlag() {
        Agent waiter = agent();
        var wait = waiter.ask(() -> holding(() -> awaitLong() && Thread.interrupted()))
                .blocked();
        lock.lock();
        condition.signal();
        waiter.interrupt();
        lock.unlock();
        assertThat(wait.get()).isTrue();
    }

    @Test
    void uninterruptibleWaitKeepsTheFlag() {
        Agent waiter = agent();
        var wait = waiter.ask(() -> holding(() -> {
                    Thread.currentThread().interrupt();
                    condition.awaitUninterruptibly();
                    return Thread.interrupted();
                }))
                .blocked();
        signal();
        assertThat(wait.get()).isTrue();
    }

    @Test
    @Tag("volume")
    void signalIsNotLostWhenTheDeadlinePassesWhileWaitingForTheLock() throws Exception {
        // Either the timed waiter reports the signal, or it had given up first and the signal reached the second.
        long timeoutNanos = 30_000_000;
        CountDownLatch inside = new CountDownLatch(1);
        var timed = agent().ask(() -> holding(() -> {
            inside.countDown();
            return condition.await(timeoutNanos, TimeUnit.NANOSECONDS);
        }));
        inside.await();
        CountDownLatch secondInside = new CountDownLatch(1);
        var second = agent().ask(() -> holding(() -> {
            secondInside.countDown();
            return awaitLong();
        }));
        secondInside.await();
        lock.lock();
        condition.signal();
        letPass(Duration.ofNanos(timeoutNanos));
        lock.unlock();
        if (timed.get()) {
            second.blocked();
            signal();
        }
        assertThat(second.get()).isTrue();
    }

    @Test
    void waitReleasesAndRestoresEveryHold() {
        assumeTrue(kind.is("reentrant"));
        var wait = agent().ask(() -> holding(() -> holding(() -> holding(this::awaitLong))))
                .blocked();
        signal();
        assertThat(wait.get()).isTrue();
        assertThat(lock.tryLock()).isTrue();
    }

    @Test
    void everyOperationNeedsTheLock() {
        agent().run(lock::lock);
        for (Agent.Step step : List.<Agent.Step>of(
                condition::await, condition::awaitUninterruptibly, condition::signal, condition::signalAll)) {
            assertThatThrownBy(step::run).isInstanceOf(IllegalMonitorStateException.class);
        }
    }

    @Test
    @Tag("volume")
    void threadsTakeTurnsWithoutLosingASignal() throws Exception {
        int[] turn = {0};
        inParallel(3, worker -> {
            for (int i = 0; i < 200; i++) {
                holding(() -> {
                    while (turn[0] % 3 != worker) {
                        condition.await();
                    }
                    condition.signalAll();
                    return turn[0]++;
                });
            }
        });
        assertThat(turn[0]).isEqualTo(600);
    }
}
