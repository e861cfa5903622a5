package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.relax.Relax;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.WaitGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** How every interruptible wait ends, whatever its thread's class overrides. */
@SuppressWarnings({"MustBeClosedChecker", "WaitNotInLoop"})
class InterruptTest extends ConcurrentTest {
    /** Made by the thread that will call {@code ending}, without which {@code waiting} does not return. */
    record Wait(Agent.Step waiting, Agent.Step ending) {}

    private static Wait behind(Lock held, Agent.Step waiting) {
        held.lock();
        return new Wait(waiting, held::unlock);
    }

    private static void add(List<Named<Callable<Wait>>> all, String name, Callable<Wait> wait) {
        all.add(Named.of(name, wait));
    }

    /** Those in which an interrupt wins over an ending that comes after it. */
    static List<Named<Callable<Wait>>> strictWaits() {
        List<Named<Callable<Wait>>> all = new ArrayList<>();
        for (LockKind kind : LockKind.values()) {
            add(all, kind.name(), () -> {
                Lock lock = kind.create();
                return behind(lock, lock::lockInterruptibly);
            });
            add(all, kind + " timed", () -> {
                Lock lock = kind.create();
                return behind(
                        lock, () -> assertThat(lock.tryLock(1, TimeUnit.DAYS)).isTrue());
            });
        }
        add(all, "read", () -> {
            ParkingReadWriteLock lock = new ParkingReadWriteLock();
            return behind(lock.writeLock(), lock.readLock()::lockInterruptibly);
        });
        add(all, "write behind a read", () -> {
            ParkingReadWriteLock lock = new ParkingReadWriteLock();
            return behind(lock.readLock(), lock.writeLock()::lockInterruptibly);
        });
        add(all, "upgrade", () -> {
            Lock lock = new ParkingReadWriteLock().upgradeLock();
            return behind(lock, lock::lockInterruptibly);
        });
        add(all, "Mutex", () -> {
            Mutex<Integer> mutex = Mutex.of(0);
            return new Wait(mutex::lockInterruptibly, mutex.lock()::close);
        });
        add(all, "tryLockAll", () -> {
            Mutex<Integer> mutex = Mutex.of(0);
            return new Wait(
                    () -> assertThat(Mutex.tryLockAll(LONGEST, Mutex.of(0), mutex))
                            .isNotNull(),
                    mutex.lock()::close);
        });
        add(all, "KeyedLock", () -> {
            KeyedLock<String> lock = KeyedLock.create();
            return new Wait(() -> lock.lockInterruptibly("key"), lock.lock("key")::close);
        });
        add(all, "lockWhen", () -> {
            Mutex<Boolean> mutex = Mutex.of(false);
            return new Wait(() -> mutex.lockWhen(ready -> ready), () -> mutex.replace(true));
        });
        add(all, "guard.await", () -> {
            Mutex<Boolean> mutex = Mutex.of(false);
            Agent.Step waiting = () -> {
                try (var guard = mutex.lock()) {
                    guard.await(ready -> ready);
                }
            };
            return new Wait(waiting, () -> mutex.replace(true));
        });
        add(all, "OptionLock", () -> {
            OptionLock<Integer> lock = OptionLock.of(0);
            return new Wait(() -> assertThat(lock.spinLock(LONGEST)).isNotNull(), lock.tryLock()::close);
        });
        add(all, "WaitGroup", () -> {
            WaitGroup group = new WaitGroup();
            group.add(1);
            return new Wait(group::await, group::done);
        });
        add(all, "Parker", () -> {
            Parker parker = new Parker();
            return new Wait(parker::park, parker.unparker()::unpark);
        });
        add(all, "Once", () -> once(Once.empty()));
        add(all, "spinning Once", () -> once(Once.spinning(Relax.ADAPTIVE)));
        return all;
    }

    private static Wait once(Once<String> once) {
        return new Wait(once::await, () -> once.set("set"));
    }

    static List<Named<Callable<Wait>>> allWaits() {
        List<Named<Callable<Wait>>> all = strictWaits();
        add(all, "Barrier", () -> barrier(new Barrier(2)));
        add(all, "spinning Barrier", () -> barrier(new Barrier(2, Relax.ADAPTIVE)));
        for (LockKind kind : List.of(LockKind.PARKING, LockKind.PARKING_WRITE, LockKind.SPIN)) {
            add(all, "condition of " + kind, () -> {
                Lock lock = kind.create();
                Condition condition = lock.newCondition();
                return new Wait(() -> holding(lock, condition::await), () -> holding(lock, condition::signal));
            });
        }
        return all;
    }

    private static Wait barrier(Barrier barrier) {
        return new Wait(barrier::await, barrier::await);
    }

    private static void holding(Lock lock, Agent.Step step) throws Exception {
        lock.lock();
        try {
            step.run();
        } finally {
            lock.unlock();
        }
    }

    private Agent agentThatAlwaysSays(boolean interrupted) {
        return agent(body -> new Thread(body) {
            @Override
            public boolean isInterrupted() {
                return interrupted;
            }
        });
    }

    @ParameterizedTest
    @MethodSource("allWaits")
    void threadThatOnlyClaimsToBeInterruptedWaitsOn(Callable<Wait> kind) throws Exception {
        Wait wait = kind.call();
        var waiting = agentThatAlwaysSays(true).start(wait.waiting()).blocked();
        wait.ending().run();
        waiting.get();
    }

    @ParameterizedTest
    @MethodSource("allWaits")
    void threadThatDeniesItsInterruptStillGivesUp(Callable<Wait> kind) throws Exception {
        Agent waiter = agentThatAlwaysSays(false);
        var waiting = waiter.start(kind.call().waiting()).blocked();
        waiter.interrupt();
        assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
        assertThat(waiter.call(Thread::interrupted)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("strictWaits")
    void interruptWinsOverALaterEnding(Callable<Wait> kind) throws Exception {
        Wait wait = kind.call();
        Agent waiter = agent();
        var waiting = waiter.start(wait.waiting()).blocked();
        waiter.interrupt();
        wait.ending().run();
        assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"PARKING", "REENTRANT_PARKING", "PARKING_WRITE", "SPIN"})
    void plainWaitKeepsItsLockThoughRestoringTheFlagThrows(LockKind kind) {
        Lock lock = kind.create();
        Agent waiter = agent(body -> new Thread(body) {
            @Override
            public void interrupt() {
                if (currentThread() == this) {
                    throw new UnsupportedOperationException();
                }
                super.interrupt();
            }
        });
        lock.lock();
        var waiting = waiter.start(lock::lock).blocked();
        waiter.interrupt();
        eventually(() -> !waiter.thread().isInterrupted());
        lock.unlock();
        waiting.get();
        waiter.run(lock::unlock);
    }
}
