package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.queue.Reservation;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A caller that wants many locks, against threads that keep taking single ones. */
@SuppressWarnings({"MustBeClosedChecker", "try"})
class LockAllStarvationTest extends ConcurrentTest {
    private static final int MEMBERS = 32;

    /** Runs {@code batch} while a thread for each member takes it again and again, so that it is hardly ever free. */
    private void amidTraffic(Work single, Agent.Step batch) {
        AtomicBoolean served = new AtomicBoolean();
        CountDownLatch begun = new CountDownLatch(MEMBERS);
        List<Agent.Pending<Void>> traffic = IntStream.range(0, MEMBERS)
                .mapToObj(member -> agent().start(() -> {
                    single.run(member);
                    begun.countDown();
                    while (!served.get()) {
                        single.run(member);
                    }
                }))
                .toList();
        try {
            agent().run(begun::await).run(batch);
        } finally {
            served.set(true);
        }
        traffic.forEach(Agent.Pending::get);
    }

    private static void hold() {
        LockSupport.parkNanos(1_000_000);
    }

    @ParameterizedTest
    @EnumSource(
            names = {
                "PARKING",
                "PARKING_FIFO",
                "PARKING_PADDED",
                "REENTRANT_PARKING",
                "REENTRANT_PARKING_FIFO",
                "PARKING_WRITE",
                "PARKING_WRITE_FIFO"
            })
    void setOfMutexesIsServed(LockKind kind) {
        List<Mutex<Integer>> set = Stream.generate(
                        () -> kind == LockKind.PARKING ? Mutex.of(0) : Mutex.of(0, kind.create()))
                .limit(MEMBERS)
                .toList();
        amidTraffic(member -> set.get(member).run(value -> hold()), () -> {
            try (var held = Mutex.lockAll(set)) {
                set.forEach(mutex -> held.set(mutex, 1));
            }
        });
        assertThat(set).allMatch(mutex -> mutex.with(value -> value == 1));
    }

    @Test
    void severalBatchesOfKeysAreAllServed() {
        KeyedLock<Integer> lock = KeyedLock.create();
        List<Integer> keys = IntStream.range(0, MEMBERS).boxed().toList();
        amidTraffic(
                key -> lock.run(key, LockAllStarvationTest::hold),
                () -> inParallel(4, batch -> {
                    try (var held = lock.tryLockAll(LONGEST, keys.subList(batch, MEMBERS - batch))) {
                        assertThat(held.get()).allMatch(lock::isLocked);
                    }
                }));
        assertThat(lock.size()).isZero();
    }

    @Test
    void threadsThatNestMembersOrUpgradeDoNotStarveIt() {
        List<ParkingReadWriteLock> locks =
                Stream.generate(ParkingReadWriteLock::new).limit(MEMBERS).toList();
        List<Mutex<Integer>> outer =
                locks.stream().map(lock -> Mutex.of(0, lock.writeLock())).toList();
        List<Mutex<Integer>> inner =
                Stream.generate(() -> Mutex.of(0)).limit(MEMBERS).toList();
        Work nesting = worker -> {
            int member = worker / 3;
            if (worker % 3 != 0) { // So that the one that nests has to queue behind others.
                inner.get(member).run(value -> hold());
                return;
            }
            locks.get(member).upgradeLock().lock();
            try {
                hold();
                outer.get(member).run(one -> inner.get(member).run(other -> {}));
            } finally {
                locks.get(member).upgradeLock().unlock();
            }
        };
        List<Mutex<Integer>> set = Stream.concat(outer.stream(), inner.stream()).toList();
        amidTraffic(nesting, () -> {
            try (var held = Mutex.lockAll(set)) {
                assertThat(set).allMatch(Mutex::isLocked);
            }
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"REENTRANT_PARKING", "REENTRANT_PARKING_FIFO", "PARKING_WRITE"})
    void tryOnASequentiallyConsistentLockPassesAReservation(LockKind kind) throws Exception {
        Lock lock = kind.create();
        for (int i = 0; i < 20; i++) { // So that not all have lapsed by the time of the try.
            agent().run(() -> new Reservation(List.of(lineOf(lock)), Scheduler.nanoTime()).place());
            assertThat(lock.tryLock(0, TimeUnit.SECONDS)).isTrue();
            lock.unlock();
        }
    }

    enum Ending {
        TIMEOUT,
        INTERRUPT,
        THROW
    }

    /** Can be waited for, but every try fails, so a caller that wants two such locks loses for ever. */
    private static Mutex<Integer> grudging(Runnable onTry) {
        return Mutex.of(0, new ReentrantLock() {
            @Override
            public boolean tryLock() {
                onTry.run();
                return false;
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void callerThatGivesUpTakesItsReservationAway(Ending ending) {
        Lock lock = new ParkingLock();
        Duration timeout = ending == Ending.TIMEOUT ? Duration.ofMillis(100) : LONGEST;
        AtomicBoolean reserved = new AtomicBoolean();
        Runnable onTry = () -> {
            if (lineOf(lock).hasToBeAsked() && !reserved.getAndSet(true)) {
                switch (ending) {
                    case TIMEOUT -> letPass(timeout);
                    case INTERRUPT -> Thread.currentThread().interrupt();
                    case THROW -> throw new ArithmeticException();
                }
            }
        };
        List<Mutex<Integer>> set = List.of(Mutex.of(0, lock), grudging(onTry), grudging(onTry));
        eventually(
                () -> { // On a slow machine the time may be up before the caller has reserved.
                    try (var held = Mutex.tryLockAll(timeout, set)) {
                        assertThat(held).isNull();
                        assertThat(ending).isEqualTo(Ending.TIMEOUT);
                    } catch (InterruptedException e) {
                        assertThat(ending).isEqualTo(Ending.INTERRUPT);
                    } catch (ArithmeticException e) {
                        assertThat(ending).isEqualTo(Ending.THROW);
                    }
                    return reserved.get();
                });
        assertThat(lineOf(lock).hasToBeAsked()).isFalse();
        assertThat(set).noneMatch(Mutex::isLocked);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void laterReservationTakesOverOnlyIfItsCallerIsOlder(boolean older) {
        Agent earlier = agent();
        eventually(
                () -> { // Until a try has come within the reservation's 10 ms.
                    Lock lock = new ParkingLock();
                    List<WaitQueue> line = List.of(lineOf(lock));
                    long since = Scheduler.nanoTime();
                    Reservation first = earlier.call(() -> {
                        Reservation own = new Reservation(line, since);
                        own.place();
                        return own;
                    });
                    new Reservation(line, older ? since - 1 : since + 1).place();
                    boolean taken = lock.tryLock();
                    boolean inTime = first.isLive();
                    assertThat(taken == older || !inTime).isTrue();
                    return inTime;
                });
    }

    private static WaitQueue lineOf(Lock lock) {
        return LockAccess.get().queueOf(lock);
    }

    @ParameterizedTest
    @EnumSource(names = {"PARKING", "PARKING_FIFO", "REENTRANT_PARKING", "PARKING_WRITE", "PARKING_WRITE_FIFO"})
    void reservationOfAThreadThatNeverRunsAgainLapses(LockKind kind) throws Exception {
        Lock lock = kind.create();
        Reservation reservation = agent().call(() -> {
            Reservation own = new Reservation(List.of(lineOf(lock)), Scheduler.nanoTime());
            own.place();
            return own;
        });
        lock.lock();
        assertThat(reservation.isLive()).isFalse();
        lock.unlock();
    }
}
