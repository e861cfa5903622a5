package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.latchkey.diagnostics.Checks;
import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import dev.latchkey.testing.Streams;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the two exclusive parking locks promise beyond the shared contracts. */
class ParkingLockTest extends ConcurrentTest {
    @ParameterizedTest
    @EnumSource(names = {"PARKING", "REENTRANT_PARKING", "REENTRANT_PARKING_FIFO"})
    void overdueWaiterIsServedNext(LockKind kind) {
        Lock lock = kind.create();
        Agent waiter = agent();
        for (int round = 0; round < 10; round++) {
            lock.lock();
            var wait = waiter.start(lock::lock).blocked();
            letPass(Duration.ofMillis(1));
            long releasedAt = System.nanoTime();
            lock.unlock();
            if (lock.tryLock()) {
                assertThat(Duration.ofNanos(System.nanoTime() - releasedAt))
                        .as("only a lapse lets a try in")
                        .isGreaterThanOrEqualTo(Duration.ofMillis(10));
                lock.unlock();
            }
            wait.get();
            waiter.run(lock::unlock);
        }
    }

    @Test
    void lockKeptForAWaiterThatHasGoneIsFreeInANonBlockingRegion() {
        assumeFalse(Checks.enabled(), "with checks on, every waiting form is refused");
        for (AbstractParkingLock lock : List.of(new ParkingLock(), new ReentrantParkingLock())) {
            // What a release leaves if its overdue waiter gives up meanwhile.
            lock.makeQueue().reserve();
            NonBlocking.run(lock::lock);
            assertThat(lock.isHeldByCurrentThread()).isTrue();
        }
    }

    @Test
    void claimedTurnIsFreeForEveryTryAndQueryAndEndsIfNobodyTakesIt() throws Exception {
        for (AbstractParkingLock lock : List.of(new ParkingLock(), new ReentrantParkingLock())) {
            lock.lock();
            lock.makeQueue().setTurnClaimed(true); // By a thread that then never runs.
            lock.unlock();
            assertThat(lock.word()).isEqualTo(LockWord.TURN);
            assertThat(lock.isLocked()).isFalse();
            assertThat(lock.toString()).containsIgnoringCase("unlocked");
            for (Callable<Boolean> form : List.<Callable<Boolean>>of(
                    lock::tryLock, () -> lock.tryLock(Duration.ZERO), () -> lock.tryLock(Duration.ofNanos(1)))) {
                assertThat(form.call()).isTrue();
                lock.makeQueue().setTurnClaimed(true);
                lock.unlock();
            }
            lock.lock();
            lock.unlock();
            assertThat(lock.word()).isEqualTo(LockWord.FREE);
        }
    }

    /** A store to the word could come late if the lock is published through a race, and erase a hold. */
    @Test
    void makingOrReadingAFairLockLeavesItsWordAlone() throws Exception {
        for (AbstractParkingLock lock : List.of(
                new ParkingLock(true),
                new ReentrantParkingLock(true),
                Streams.copy(new ParkingLock(true)),
                Streams.copy(new FairSubclass()))) {
            assertThat(lock.isFair()).isTrue();
            assertThat(lock.word()).isZero();
        }
    }

    @SuppressWarnings("serial")
    private static final class FairSubclass extends ReentrantParkingLock {
        FairSubclass() {
            super(true);
        }
    }

    @ParameterizedTest
    @CsvSource({"PARKING, 32", "PARKING_FIFO, 32", "REENTRANT_PARKING, 40"})
    void staysSmallAfterContention(LockKind kind, long bytes) {
        Lock lock = kind.create();
        assertThat(footprint(lock)).isLessThanOrEqualTo(bytes);
        lock.lock();
        Agent waiter = agent();
        var wait = waiter.start(lock::lock).blocked();
        lock.unlock();
        wait.get();
        waiter.run(lock::unlock);
        assertThat(footprint(lock)).isLessThanOrEqualTo(bytes + 128);
    }

    @Test
    void timerRescuesAWaiterThatTheReleaseMissed() {
        ParkingLock lock = new ParkingLock();
        lock.lock();
        var wait = agent().start(lock::lock).blocked();
        lock.setWordRelease(OwnedLock.FREE); // All that a release does when it overlooks the waiter.
        wait.get();
        assertThat(lock.isLocked()).isTrue();
    }

    @Test
    void fairnessSurvivesUse() {
        for (boolean fair : new boolean[] {false, true}) {
            ParkingLock lock = new ParkingLock(fair);
            lock.lock();
            assertThat(lock.isFair()).isEqualTo(fair);
            lock.forceUnlock();
            assertThat(lock.tryLock()).isTrue();
            assertThat(lock.isFair()).isEqualTo(fair);
        }
    }

    @Test
    void reentrantLockHasEveryPublicMethodOfTheJdks() throws Exception {
        for (Method method : ReentrantLock.class.getMethods()) {
            Method ours = ReentrantParkingLock.class.getMethod(method.getName(), method.getParameterTypes());
            assertThat(ours.getReturnType()).isEqualTo(method.getReturnType());
            assertThat(ours.getExceptionTypes()).isEqualTo(method.getExceptionTypes());
            assertThat(ours.getDeclaringClass()).isPublic();
        }
    }

    @Test
    void monitoringMethodsSeeTheQueue() {
        ReentrantParkingLock lock = new ReentrantParkingLock();
        lock.lock();
        lock.lock();
        assertThat(lock.getHoldCount()).isEqualTo(2);
        assertThat(agent().call(lock::getHoldCount)).isZero();
        assertThat(lock.hasQueuedThreads()).isFalse();
        Agent first = agent();
        var wait = first.start(lock::lockInterruptibly).blocked();
        agent().start(lock::lock).blocked();
        assertThat(lock.hasQueuedThreads()).isTrue();
        assertThat(lock.getQueueLength()).isEqualTo(2);
        assertThat(lock.hasQueuedThread(first.thread())).isTrue();
        first.interrupt();
        eventually(wait::isDone);
        assertThat(lock.hasQueuedThread(first.thread())).isFalse();
        assertThat(lock.getQueueLength()).isEqualTo(1);
    }

    @Test
    void signalMovesAWaiterFromTheConditionToTheLock() {
        ReentrantParkingLock lock = new ReentrantParkingLock();
        Condition condition = lock.newCondition();
        Agent waiter = agent().run(lock::lock);
        waiter.start(condition::awaitUninterruptibly).blocked();
        assertThatThrownBy(() -> lock.hasWaiters(condition)).isInstanceOf(IllegalMonitorStateException.class);
        lock.lock();
        assertThat(lock.hasWaiters(condition)).isTrue();
        assertThat(lock.getWaitQueueLength(condition)).isEqualTo(1);
        condition.signal();
        assertThat(lock.hasWaiters(condition)).isFalse();
        assertThat(lock.hasQueuedThread(waiter.thread())).isTrue();
        assertThatIllegalArgumentException().isThrownBy(() -> lock.hasWaiters(new ParkingLock().newCondition()));
        lock.unlock();
    }

    @Test
    void holdCountStopsAtItsLimit() {
        ReentrantParkingLock lock = new ReentrantParkingLock();
        lock.lock();
        lock.reentries = Integer.MAX_VALUE - 2;
        lock.lock();
        assertThatIllegalStateException().isThrownBy(lock::lock).withMessageContaining("2147483647");
        assertThatIllegalStateException().isThrownBy(lock::tryLock);
        assertThat(lock.getHoldCount()).isEqualTo(Integer.MAX_VALUE);
    }
}
