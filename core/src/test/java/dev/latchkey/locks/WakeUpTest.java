package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One case for each step that has to be followed by a wake. They prove most with the timers off. */
@SuppressWarnings("WaitNotInLoop")
class WakeUpTest extends ConcurrentTest {
    /** A review would wake the waiter too, but on a busy lock the next may be a hundred releases away. */
    private static void withoutReviews(Lock lock) {
        ((ExclusiveLock) lock).makeQueue().setPassesLeft(0);
    }

    @ParameterizedTest
    @EnumSource(names = {"PARKING", "PARKING_FIFO", "REENTRANT_PARKING", "PARKING_WRITE"})
    void eachHolderWakesTheNext(LockKind kind) {
        Lock lock = kind.create();
        Agent first = agent();
        lock.lock();
        var firstWait = first.start(lock::lock).blocked();
        var secondWait = agent().start(lock::lock).blocked();
        lock.unlock();
        firstWait.get();
        withoutReviews(lock);
        first.run(lock::unlock);
        secondWait.get();
    }

    @Test
    void waiterThatWasWokenForNothingIsWokenAgain() {
        ParkingLock lock = new ParkingLock();
        lock.lock();
        var wait = agent().start(lock::lock).blocked();
        WaitQueue queue = lock.makeQueue();
        WaitQueue.RELEASED.accept(queue); // As a release does that this holder has overtaken.
        eventually(() -> queue.first().isArmed());
        wait.blocked();
        withoutReviews(lock);
        lock.unlock();
        wait.get();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void writerThatGivesUpWakesTheReadersBehindIt(boolean fair) {
        ParkingReadWriteLock lock = new ParkingReadWriteLock(fair);
        lock.readLock().lock();
        Agent writer = agent();
        var writing = writer.start(lock.writeLock()::lockInterruptibly).blocked();
        var first = agent().start(lock.readLock()::lock).blocked();
        var second = agent().start(lock.readLock()::lock).blocked();
        writer.interrupt();
        assertThatThrownBy(writing::get).isInstanceOf(InterruptedException.class);
        first.get();
        second.get();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void takingTheUpgradeLockWakesTheReadersBehindAWriter(boolean fair) {
        ParkingReadWriteLock lock = new ParkingReadWriteLock(fair);
        lock.readLock().lock();
        var writing = agent().start(lock.writeLock()::lock).blocked();
        var reading = agent().start(lock.readLock()::lock).blocked();
        assertThat(lock.upgradeLock().tryLock()).isTrue();
        reading.get();
        writing.blocked();
    }

    @Test
    void awaitWakesTheNextWriter() {
        Lock write = new ParkingReadWriteLock().writeLock();
        Condition condition = write.newCondition();
        Agent sleeper = agent().run(write::lock);
        var next = agent().start(write::lock).blocked();
        sleeper.start(condition::await);
        next.get();
    }
}
