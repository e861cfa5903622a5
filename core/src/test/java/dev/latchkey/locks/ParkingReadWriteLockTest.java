package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.readwrite.ReadPlaces;
import dev.latchkey.internal.readwrite.ReadPlaces.Place;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link ParkingReadWriteLock} promises beyond the shared contracts. */
class ParkingReadWriteLockTest extends ConcurrentTest {
    private final ParkingReadWriteLock lock = new ParkingReadWriteLock();
    private final Lock read = lock.readLock();
    private final Lock write = lock.writeLock();
    private final Lock upgrade = lock.upgradeLock();

    private void readIn(Place place) {
        ReadPlaces.steer(lock.protocol(), place, read::lock);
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
        assertThat(lock).hasToString("ParkingReadWriteLock[Write locks = 0, Read locks = 1]");
        read.unlock();
        assertThat(lock).hasToString("ParkingReadWriteLock[Write locks = 0, Read locks = 0]");
    }

    @Test
    void readHoldsStopAtTheirLimit() {
        read.lock();
        ReadPlaces.setHolds(lock.protocol(), Integer.MAX_VALUE);
        assertThatIllegalStateException().isThrownBy(read::lock).withMessageContaining("2147483647");
        assertThat(lock.getReadHoldCount()).isEqualTo(Integer.MAX_VALUE);
        ReadPlaces.setHolds(lock.protocol(), 1);
        read.unlock();
        assertThat(write.tryLock()).isTrue();
    }

    @Test
    void writeAndUpgradeHoldsStopAtTheirLimit() {
        write.lock();
        upgrade.lock();
        ReadPlaces.setHolds(lock.protocol(), Integer.MAX_VALUE);
        assertThatIllegalStateException().isThrownBy(write::lock).withMessageContaining("2147483647");
        assertThatIllegalStateException().isThrownBy(upgrade::lock).withMessageContaining("2147483647");
        assertThat(List.of(lock.getWriteHoldCount(), lock.protocol().holds(Mode.UPGRADE, ThreadIds.current())))
                .containsOnly(Integer.MAX_VALUE);
    }

    @Test
    void oneThreadReadsManyLocksAtOnce() {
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

    @ParameterizedTest
    @EnumSource
    void upgradersOwnReadStillKeepsWritersOutAfterItsWrite(Place place) {
        readIn(place);
        upgrade.lock();
        write.lock();
        write.unlock();
        upgrade.unlock();
        assertThat(agent().<Boolean>call(write::tryLock)).isFalse();
        read.unlock();
        assertThat(agent().<Boolean>call(write::tryLock)).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void lastOtherReaderWakesAnUpgraderThatReadsToo(Place place) {
        Agent other = agent().run(() -> readIn(place));
        var upgrading = agent().run(() -> readIn(place))
                .run(upgrade::lock)
                .start(write::lock)
                .blocked();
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
                Scheduler.yieldProcessor();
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
    void readersThatKeepOverlappingGetSlots() {
        agent().run(read::lock);
        assertThat(ReadPlaces.slotsAreOpen(lock.protocol())).isFalse();
        for (int i = 0; i < 20; i++) {
            read.lock();
            read.unlock();
        }
        assertThat(ReadPlaces.slotsAreOpen(lock.protocol())).isTrue();
    }

    @Test
    void holdsInSeveralPlacesAddUpAndAreAllReleased() {
        readIn(Place.CROWD);
        readIn(Place.SOLO);
        readIn(Place.SLOT);
        read.lock();
        assertThat(List.of(lock.getReadHoldCount(), lock.getReadLockCount())).containsOnly(4);
        for (int i = 0; i < 4; i++) {
            assertThat(agent().<Boolean>call(write::tryLock)).isFalse();
            read.unlock();
        }
        assertThatThrownBy(read::unlock).isInstanceOf(IllegalMonitorStateException.class);
        assertThat(write.tryLock()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void formerReaderDoesNotMistakeAnothersHoldForItsOwn(Place place) {
        readIn(place);
        read.unlock();
        agent().run(() -> readIn(place));
        assertThat(lock.getReadHoldCount()).isZero();
        assertThatThrownBy(read::unlock).isInstanceOf(IllegalMonitorStateException.class);
    }

    @ParameterizedTest
    @EnumSource
    void readerWakesTheWriter(Place place) {
        readIn(place);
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
        long releasedAt = System.nanoTime();
        write.unlock();
        if (write.tryLock(0, TimeUnit.SECONDS)) {
            assertThat(Duration.ofNanos(System.nanoTime() - releasedAt))
                    .as("only a lapse lets a try in")
                    .isGreaterThanOrEqualTo(Duration.ofMillis(10));
            write.unlock();
        }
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
        assertThat(sleeper.call(lock::toString))
                .isEqualTo("ParkingReadWriteLock[write-locked by agent-0][Write locks = 1, Read locks = 1]");
        sleeper.run(read::unlock).run(write::unlock);
        assertThat(footprint(new ParkingReadWriteLock())).isLessThanOrEqualTo(120);
        assertThat(footprint(lock)).as("with its queue and upgrade lock").isLessThanOrEqualTo(120 + 128 + 16);
    }
}
