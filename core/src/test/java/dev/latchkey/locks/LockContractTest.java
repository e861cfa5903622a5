package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What every exclusive {@link Lock} promises. */
@ParameterizedClass
@EnumSource(LockKind.class)
class LockContractTest extends ConcurrentTest {
    private final LockKind kind;
    private final Lock lock;
    private long count;

    LockContractTest(LockKind kind) {
        this.kind = kind;
        this.lock = kind.create();
    }

    private void increment() {
        lock.lock();
        count++;
        lock.unlock();
    }

    private void assertFree() {
        Agent other = agent();
        assertThat(other.<Boolean>call(lock::tryLock)).isTrue();
        other.run(lock::unlock);
    }

    @Test
    @Tag("volume")
    void excludesUnderContention() throws Exception {
        inParallel(6, worker -> IntStream.range(0, 3_000).forEach(i -> increment()));
        assertThat(count).isEqualTo(18_000);
        assertFree();
    }

    @Test
    void tryFailsOnlyWhileHeld() {
        Agent holder = agent().run(lock::lock);
        assertThat(lock.tryLock()).isFalse();
        holder.run(lock::unlock);
        assertFree();
    }

    @Test
    void lockSleepsThroughAnInterruptAndKeepsTheFlag() {
        lock.lock();
        Agent waiter = agent();
        var flag = waiter.ask(() -> {
                    Thread.currentThread().interrupt();
                    increment();
                    return Thread.interrupted();
                })
                .blocked();
        waiter.interrupt();
        flag.blocked();
        lock.unlock();
        assertThat(flag.get()).isTrue();
    }

    @Test
    void interruptibleFormsRefuseAFlagSetOnEntry() {
        for (Agent.Step form : List.<Agent.Step>of(lock::lockInterruptibly, () -> lock.tryLock(0, TimeUnit.DAYS))) {
            Thread.currentThread().interrupt();
            assertThatThrownBy(form::run).isInstanceOf(InterruptedException.class);
            assertThat(Thread.interrupted()).isFalse();
        }
        assertFree();
    }

    @Test
    void interruptEndsAnInterruptibleWait() {
        lock.lock();
        for (Agent.Step form : List.<Agent.Step>of(lock::lockInterruptibly, () -> lock.tryLock(1, TimeUnit.DAYS))) {
            Agent waiter = agent();
            var wait = waiter.start(form).blocked();
            waiter.interrupt();
            assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
        }
        lock.unlock();
        assertFree();
    }

    @Test
    void timedTryWaitsOutItsTimeout() throws Exception {
        Agent holder = agent().run(lock::lock);
        long start = System.nanoTime();
        assertThat(lock.tryLock(5, TimeUnit.MILLISECONDS)).isFalse();
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(5_000_000);
        holder.run(lock::unlock);
        assertFree();
    }

    @Test
    void timeoutsOfZeroOrLessTryOnce() throws Exception {
        for (long time : new long[] {0, -1, Long.MIN_VALUE}) {
            assertThat(lock.tryLock(time, TimeUnit.DAYS)).isTrue();
            assertThat(agent().call(() -> lock.tryLock(time, TimeUnit.DAYS))).isFalse();
            lock.unlock();
        }
    }

    @Test
    void longestTimeoutWaitsForTheRelease() {
        lock.lock();
        var wait =
                agent().ask(() -> lock.tryLock(Long.MAX_VALUE, TimeUnit.DAYS)).blocked();
        lock.unlock();
        assertThat(wait.get()).isTrue();
    }

    @Test
    @Tag("volume")
    void waiterThatGivesUpAtTheReleaseSwallowsNoWakeUp() {
        Agent quitter = agent();
        Agent patient = agent();
        for (int round = 0; round < 20; round++) {
            lock.lock();
            var first = quitter.start(() -> {
                        lock.lockInterruptibly();
                        lock.unlock();
                    })
                    .blocked();
            var second = patient.start(this::increment).blocked();
            quitter.interrupt();
            lock.unlock();
            second.get();
            eventually(first::isDone);
        }
        assertThat(count).isEqualTo(20);
    }

    @Test
    @Tag("volume")
    void mixOfTimeoutsAndWaitsLosesNothing() throws Exception {
        LongAdder acquired = new LongAdder();
        inParallel(5, worker -> {
            for (int i = 0; i < 500; i++) {
                if (worker == 0) {
                    lock.lock();
                } else if (!lock.tryLock(i % 60, TimeUnit.MICROSECONDS)) {
                    continue;
                }
                long seen = count;
                if (i % 8 == 0) {
                    LockSupport.parkNanos(1);
                }
                count = seen + 1;
                lock.unlock();
                acquired.increment();
            }
        });
        assertThat(count).isEqualTo(acquired.sum());
        assertFree();
    }

    @Test
    void foreignUnlockThrowsAndChangesNothing() {
        assertThatThrownBy(lock::unlock).isInstanceOf(IllegalMonitorStateException.class);
        Agent holder = agent().run(lock::lock);
        assertThatThrownBy(lock::unlock).isInstanceOf(IllegalMonitorStateException.class);
        assertThat(lock.tryLock()).isFalse();
        holder.run(lock::unlock);
        assertFree();
    }

    @Test
    void relockingNestsOrIsRefused() throws Exception {
        lock.lock();
        if (kind.is("reentrant")) {
            lock.lock();
            lock.lockInterruptibly();
            assertThat(lock.tryLock()).isTrue();
            assertThat(lock.tryLock(0, TimeUnit.DAYS)).isTrue();
            for (int i = 0; i < 4; i++) {
                lock.unlock();
            }
        } else {
            assertThatIllegalStateException().isThrownBy(lock::lock).withMessageContaining("not reentrant");
            assertThatIllegalStateException().isThrownBy(lock::lockInterruptibly);
            assertThatIllegalStateException().isThrownBy(() -> lock.tryLock(1, TimeUnit.DAYS));
            assertThat(lock.tryLock()).isFalse();
            assertThat(lock.tryLock(0, TimeUnit.DAYS)).isFalse();
        }
        assertThat(agent().<Boolean>call(lock::tryLock)).isFalse();
        lock.unlock();
        assertFree();
    }

    @Test
    void threadsThatOverrideGetIdAreToldApart() {
        Agent holder = agent(ConcurrentTest::impostor).run(lock::lock);
        Agent other = agent(ConcurrentTest::impostor);
        assertThat(other.<Boolean>call(lock::tryLock)).isFalse();
        assertThatThrownBy(() -> other.run(lock::unlock)).isInstanceOf(IllegalMonitorStateException.class);
        var wait = other.start(this::increment).blocked();
        holder.run(lock::unlock);
        wait.get();
    }

    @Test
    void fifoLockServesInOrderOfArrival() {
        assumeTrue(kind.is("fifo"));
        List<Integer> order = new ArrayList<>();
        IntConsumer enter = arrival -> {
            lock.lock();
            order.add(arrival);
            lock.unlock();
        };
        lock.lock();
        for (int i = 0; i < 5; i++) {
            int arrival = i;
            agent().start(() -> enter.accept(arrival)).blocked();
        }
        lock.unlock();
        enter.accept(5);
        assertThat(order).containsExactly(0, 1, 2, 3, 4, 5);
    }

    @Test
    void virtualThreadsThatSleepHoldingTheLockAllFinish() throws Exception {
        inParallel(virtualThreads(), 100, worker -> {
            lock.lock();
            long seen = count;
            Thread.sleep(1);
            count = seen + 1;
            lock.unlock();
        });
        assertThat(count).isEqualTo(100);
    }

    @Test
    void toStringOfAHeldLockReturnsAndChangesNothing() {
        Agent holder = agent().run(lock::lock);
        assertThat(lock.toString()).containsIgnoringCase("locked by");
        holder.run(lock::unlock);
        assertThat(lock.toString()).containsIgnoringCase("unlocked");
    }
}
