package dev.latchkey.model;

import dev.latchkey.Mutex;
import dev.latchkey.MutexGuard;
import dev.latchkey.internal.jvm.Scheduler;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.api.Test;

class MutexModelTest {
    private static void takeOne(Mutex<Integer> stock) throws InterruptedException {
        try (var guard = stock.lockWhen(n -> n > 0)) {
            Model.require(guard.get() > 0, "the predicate is false");
            guard.set(guard.get() - 1);
        }
    }

    @Test
    @SuppressWarnings("MustBeClosedChecker")
    void guardOfAnOwnerlessLockMayBeClosedElsewhere() throws Exception {
        Model.check(model -> {
            Mutex<Integer> mutex = Mutex.of(0, new StampedLock().asWriteLock());
            AtomicReference<MutexGuard<Integer>> handed = new AtomicReference<>();
            model.thread(() -> {
                handed.set(mutex.lock());
                try (var again = mutex.tryLock()) {
                    if (again != null) {
                        again.unlocked(() -> {}); // Throws if the new hold was taken for re-entry, or forgotten.
                    }
                }
            });
            model.thread(() -> {
                if (handed.get() != null) {
                    handed.get().close();
                }
            });
        });
    }

    @Test
    void oneReleaseReachesTwoWatchers() throws Exception {
        Model.check(model -> {
            Mutex<Integer> stock = Mutex.of(0);
            model.thread(() -> takeOne(stock));
            model.thread(() -> takeOne(stock));
            model.thread(() -> stock.update(n -> 2));
            model.afterwards(() -> Model.require(stock.unguarded() == 0 && !stock.isLocked(), "stock is left"));
        });
    }

    @Test
    void watcherThatTimesOutPassesItsWakeUpOn() throws Exception {
        Model.check(model -> {
            Mutex<Integer> stock = Mutex.of(0);
            model.thread(() -> {
                try (var guard = stock.lockWhen(n -> n > 0, Duration.ofMillis(5))) {
                    Model.require(guard == null || guard.get() > 0, "the predicate is false");
                }
            });
            model.thread(() -> takeOne(stock));
            model.thread(() -> stock.update(n -> 1));
        });
    }

    @Test
    void ownWordExcludesAndStrandsNobody() throws Exception {
        Model.check(model -> {
            Mutex<Room> mutex = Mutex.of(new Room());
            model.thread(() -> {
                mutex.run(room -> Scheduler.advance(2_000_000));
                mutex.run(Room::write);
            });
            model.thread(() -> {
                try (var guard = mutex.tryLock(Duration.ofMillis(5))) {
                    if (guard != null) {
                        guard.get().write();
                    }
                }
            });
            model.thread(() -> mutex.run(Room::write));
            model.afterwards(() -> Model.require(mutex.tryRun(Room::write), "the mutex did not end free"));
        });
    }
}
