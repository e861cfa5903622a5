package dev.latchkey.testing;

import static dev.latchkey.testing.ConcurrentTest.LONGEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.KeyedLock;
import dev.latchkey.KeyedMutex;
import dev.latchkey.Mutex;
import dev.latchkey.Once;
import dev.latchkey.OptionLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.SpinReadWriteLock;
import dev.latchkey.locks.UpgradeableReadWriteLock;
import dev.latchkey.relax.Relax;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.WaitGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Named;

/** An interruptible wait. It is made by the thread that will call {@code ending}, without which it does not return. */
@SuppressWarnings({"MustBeClosedChecker", "WaitNotInLoop"})
public record Wait(Agent.Step waiting, Agent.Step ending) {
    private static Wait behind(Lock held, Agent.Step waiting) {
        held.lock();
        return new Wait(waiting, held::unlock);
    }

    private static void add(List<Named<Callable<Wait>>> all, String name, Callable<Wait> wait) {
        all.add(Named.of(name, wait));
    }

    /** Those in which an interrupt wins over an ending that comes after it. */
    public static List<Named<Callable<Wait>>> strict() {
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
        for (Supplier<UpgradeableReadWriteLock> locks :
                List.<Supplier<UpgradeableReadWriteLock>>of(ParkingReadWriteLock::new, SpinReadWriteLock::new)) {
            String name = locks.get().getClass().getSimpleName();
            add(all, name + " read", () -> {
                UpgradeableReadWriteLock lock = locks.get();
                return behind(lock.writeLock(), lock.readLock()::lockInterruptibly);
            });
            add(all, name + " write behind a read", () -> {
                UpgradeableReadWriteLock lock = locks.get();
                return behind(lock.readLock(), lock.writeLock()::lockInterruptibly);
            });
            add(all, name + " upgrade", () -> {
                Lock lock = locks.get().upgradeLock();
                return behind(lock, lock::lockInterruptibly);
            });
            add(all, name + " write by the upgrader", () -> {
                UpgradeableReadWriteLock lock = locks.get();
                return behind(lock.readLock(), () -> holding(lock.upgradeLock(), lock.writeLock()::lockInterruptibly));
            });
        }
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
        add(all, "tryLockAll behind two", () -> {
            Mutex<Integer> one = Mutex.of(0);
            Mutex<Integer> other = Mutex.of(0);
            return new Wait(
                    () -> assertThat(Mutex.tryLockAll(LONGEST, one, other)).isNotNull(),
                    Mutex.lockAll(one, other)::close);
        });
        add(all, "KeyedLock", () -> {
            KeyedLock<String> lock = KeyedLock.create();
            return new Wait(() -> lock.lockInterruptibly("key"), lock.lock("key")::close);
        });
        add(all, "several keys", () -> {
            KeyedLock<String> lock = KeyedLock.create();
            return new Wait(
                    () -> assertThat(lock.tryLockAll(LONGEST, List.of("free", "key")))
                            .isNotNull(),
                    lock.lock("key")::close);
        });
        add(all, "KeyedMutex", () -> {
            KeyedMutex<String, Integer> values = KeyedMutex.of(key -> 0);
            return new Wait(() -> values.lockInterruptibly("key"), values.lock("key")::close);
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

    public static List<Named<Callable<Wait>>> all() {
        List<Named<Callable<Wait>>> all = strict();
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
}
