package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.internal.Platform;
import dev.latchkey.internal.ThreadIds;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link ParkingReadWriteLock} promises beyond the shared contracts. */
class ParkingReadWriteLockTest extends ConcurrentTest {
    private final ParkingReadWriteLock lock = new ParkingReadWriteLock();
    private final Lock read = lock.readLock();
    private final Lock write = lock.writeLock();
    private final Lock upgrade = lock.upgradeLock();

    /** Fills the caller's slot for the lock, so that its reads spill. Returns the way to undo that. */
    static Runnable crowdOut(ParkingReadWriteLock lock) {
        int slot = ReaderSlots.slot(ThreadIds.current(), lock.id);
        return ReaderSlots.claim(slot, -1) ? () -> ReaderSlots.vacate(slot) : () -> {};
    }

    @Test
    void hasEveryPublicMethodOfTheJdks() throws Exception {
        Map<Class<?>, Class<?>> twins = Map.of(
                ReentrantReadWriteLock.class, ParkingReadWriteLock.class,
                ReentrantReadWriteLock.ReadLock.class, ParkingReadWriteLock.ReadLock.class,
                ReentrantReadWriteLock.WriteLock.class, ParkingReadWriteLock.WriteLock.class);
        for (var twin : twins.entrySet()) {
            for (Method method : twin.getKey().getDeclaredMethods()) {
                if (!Modifier.isPublic(method.getModifiers())
                        || method.getName().equals("toString")) {
                    continue;
                }
                Method ours = twin.getValue().getMethod(method.getName(), method.getParameterTypes());
                assertThat(method.getReturnType())
                        .matches(type -> twins.containsKey(type) || type.isAssignableFrom(ours.getReturnType()));
                assertThat(ours.getDeclaringClass()).isPublic();
            }
        }
    }

    @Test
    void readerThatAsksToWriteGetsAnErrorAndItsTriesFail() throws Exception {
        read.lock();
        assertThatIllegalStateException().isThrownBy(write::lock).withMessageContaining("holds the read lock");
        assertThatIllegalStateException().isThrownBy(write::lockInterruptibly);
        assertThat(write.tryLock()).isFalse();
        assertThat(write.tryLock(Long.MAX_VALUE, TimeUnit.DAYS)).isFalse();
        Agent holder = agent().run(upgrade::lock);
        assertThatIllegalStateException().isThrownBy(upgrade::lock);
        assertThat(upgrade.tryLock(1, TimeUnit.DAYS)).isFalse();
        holder.run(upgrade::unlock);
        assertThat(lock).hasToString("ParkingReadWriteLock[1 read]");
        read.unlock();
        assertThat(lock).hasToString("ParkingReadWriteLock[unlocked]");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void readHoldsStopAtTheirLimit(boolean spilled) {
        Runnable undo = spilled ? crowdOut(lock) : () -> {};
        read.lock();
        undo.run();
        int slot = ReaderSlots.slot(ThreadIds.current(), lock.id);
        IntConsumer setHolds = ReaderSlots.isHeld(slot, ThreadIds.current(), lock.id)
                ? holds -> ReaderSlots.setHolds(slot, holds)
                : holds -> SpilledReads.setHolds(lock.id, holds);
        setHolds.accept(Integer.MAX_VALUE);
        assertThatIllegalStateException().isThrownBy(read::lock).withMessageContaining("2147483647");
        assertThat(lock.getReadHoldCount()).isEqualTo(Integer.MAX_VALUE);
        setHolds.accept(1);
        read.unlock();
        assertThat(write.tryLock()).isTrue();
    }

    @Test
    void writeAndUpgradeHoldsStopAtTheirLimit() {
        write.lock();
        upgrade.lock();
        lock.writeHolds = Integer.MAX_VALUE;
        lock.upgradeHolds = Integer.MAX_VALUE;
        assertThatIllegalStateException().isThrownBy(write::lock).withMessageContaining("2147483647");
        assertThatIllegalStateException().isThrownBy(upgrade::lock).withMessageContaining("2147483647");
        assertThat(List.of(lock.writeHolds, lock.upgradeHolds)).containsOnly(Integer.MAX_VALUE);
    }

    @Test
    void oneThreadReadsMoreLocksThanItHasSlots() {
        List<ParkingReadWriteLock> locks =
                Stream.generate(ParkingReadWriteLock::new).limit(1_000).toList();
        Agent other = agent();
        locks.forEach(each -> each.readLock().lock());
        assertThat(other.call(
                        () -> locks.stream().noneMatch(each -> each.writeLock().tryLock())))
                .isTrue();
        locks.forEach(each -> each.readLock().unlock());
        assertThat(other.call(
                        () -> locks.stream().allMatch(each -> each.writeLock().tryLock())))
                .isTrue();
    }

    @Test
    void upgradersOwnReadStillKeepsWritersOutAfterItsWrite() {
        read.lock();
        upgrade.lock();
        write.lock();
        write.unlock();
        upgrade.unlock();
        assertThat(agent().<Boolean>call(write::tryLock)).isFalse();
        read.unlock();
        assertThat(agent().<Boolean>call(write::tryLock)).isTrue();
    }

    @Test
    void lastOtherSpilledReaderWakesAnUpgraderThatHasSpilledToo() {
        Agent.Step spilledRead = () -> {
            Runnable undo = crowdOut(lock);
            read.lock();
            undo.run();
        };
        Agent other = agent().run(spilledRead);
        var upgrading =
                agent().run(spilledRead).run(upgrade::lock).start(write::lock).blocked();
        other.run(read::unlock);
        upgrading.get();
        assertThat(lock.isWriteLocked()).isTrue();
    }

    @Test
    void takingTheUpgradeLockAdmitsReadersQueuedBehindAWriter() throws Exception {
        ParkingReadWriteLock fair = new ParkingReadWriteLock(true);
        agent().run(fair.readLock()::lock);
        agent().start(fair.writeLock()::lockInterruptibly).blocked();
        var reading = agent().start(fair.readLock()::lock).blocked();
        assertThat(fair.upgradeLock().tryLock(0, TimeUnit.SECONDS)).isFalse();
        assertThat(fair.upgradeLock().tryLock()).isTrue();
        reading.get();
        assertThat(agent().call(() -> fair.readLock().tryLock(0, TimeUnit.SECONDS)))
                .isTrue();
    }

    @Test
    void fairLockIsNotOvertakenEvenBeforeItsWaiterIsOverdue() throws Exception {
        ParkingReadWriteLock fair = new ParkingReadWriteLock(true);
        Agent waiter = agent();
        for (int round = 0; round < 20; round++) {
            fair.writeLock().lock();
            var wait = waiter.start(fair.writeLock()::lock);
            while (!fair.hasQueuedThreads()) {
                Platform.yieldProcessor();
            }
            fair.writeLock().unlock();
            assertThat(fair.writeLock().tryLock(Duration.ZERO)).isFalse();
            wait.get();
            waiter.run(fair.writeLock()::unlock);
        }
    }

    @Test
    void timedTriesThatMeetShortHoldsReportWhatTheyTook() throws Exception {
        inParallel(2, worker -> {
            for (int i = 0; i < 20_000; i++) {
                Lock view = i % 2 == 0 ? read : write;
                assertThat(view.tryLock(1, TimeUnit.DAYS)).isTrue();
                view.unlock();
            }
        });
    }

    @Test
    void neighbouringThreadsAndLocksHaveSlotsOfTheirOwn() {
        assertThat(ReaderSlots.slot(2, 31) - ReaderSlots.slot(1, 31)).isGreaterThanOrEqualTo(128 / Long.BYTES);
        assertThat(ReaderSlots.slot(1, 1)).isNotEqualTo(ReaderSlots.slot(1, 2));
    }

    @Test
    void readsTakeSlotsWhileThereAreAnyAndLeaveNothingBehind() {
        List<Lock> reads = Stream.<Lock>generate(() -> new ParkingReadWriteLock().readLock())
                .limit(100)
                .toList();
        agent().run(() -> {
            reads.forEach(Lock::lock);
            assertThat(SpilledReads.ofCurrentThread()).hasSizeBetween(68, 99);
            reads.forEach(Lock::unlock);
            assertThat(SpilledReads.ofCurrentThread()).isSameAs(Collections.emptyMap());
        });
    }

    @Test
    void formerReaderDoesNotMistakeAnothersClaimForItsHold() {
        read.lock();
        read.unlock();
        int slot = ReaderSlots.slot(ThreadIds.current(), lock.id);
        assumeTrue(ReaderSlots.claim(slot, lock.id), "another test has left a read in this slot");
        assertThat(lock.getReadHoldCount()).isZero();
        ReaderSlots.vacate(slot);
    }

    @Test
    void spilledReaderWakesTheWriter() {
        Runnable undo = crowdOut(lock);
        read.lock();
        undo.run();
        var writing = agent().start(write::lock).blocked();
        read.unlock();
        writing.get();
        assertThat(lock.isWriteLocked()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void overdueWaiterIsServedBeforeARelockingWriter(boolean reader) throws Exception {
        write.lock();
        var wait = agent().start((reader ? read : write)::lock).blocked();
        letPass(Duration.ofMillis(1));
        write.unlock();
        assertThat(write.tryLock(0, TimeUnit.SECONDS)).isFalse();
        wait.get();
    }

    @Test
    void monitoringMethodsSeeBothQueuesAndTheConditions() {
        assertThat(List.of(lock.isFair(), new ParkingReadWriteLock(true).isFair(), lock.isWriteLocked()))
                .containsExactly(false, true, false);
        Condition condition = write.newCondition();
        Agent sleeper = agent().run(write::lock).run(read::lock);
        var sleep = sleeper.start(condition::awaitUninterruptibly).blocked();
        write.lock();
        assertThat(lock.hasQueuedThreads()).isFalse();
        assertThat(lock.hasWaiters(condition)).isTrue();
        assertThat(lock.getWaitQueueLength(condition)).isEqualTo(1);
        Agent reader = agent();
        var reading = reader.start(read::lock).blocked();
        condition.signal();
        assertThat(lock.hasWaiters(condition)).isFalse();
        assertThat(lock.hasQueuedThreads()).isTrue();
        assertThat(lock.getQueueLength()).isEqualTo(2);
        assertThat(lock.hasQueuedThread(reader.thread())).isTrue();
        assertThat(lock.hasQueuedThread(Thread.currentThread())).isFalse();
        write.unlock();
        reading.get();
        reader.run(read::unlock);
        sleep.get();
        assertThat(sleeper.call(lock::toString)).isEqualTo("ParkingReadWriteLock[write-locked by agent-0, 1 read]");
        sleeper.run(read::unlock).run(write::unlock);
        assertThat(footprint(lock)).isLessThanOrEqualTo(120);
    }
}
