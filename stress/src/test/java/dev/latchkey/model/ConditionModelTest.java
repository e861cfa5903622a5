package dev.latchkey.model;

import dev.latchkey.internal.queue.Watchdog;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.relax.Relax;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionModelTest {
    private static Lock create(String name) {
        return switch (name) {
            case "parking" -> new ParkingLock();
            case "fair" -> new ParkingLock(true);
            case "reentrant", "early wake" -> new ReentrantParkingLock();
            case "write" -> new ParkingReadWriteLock().writeLock();
            default -> SpinningLockModelTest.create(name, Relax.LOOP);
        };
    }

    @ParameterizedTest
    @ValueSource(strings = {"parking", "fair", "reentrant", "write", "early wake", "spin", "ticket", "mcs", "barging"})
    @SuppressWarnings("WaitNotInLoop")
    void signalThatRacesWithATimeoutReachesSomeone(String name) throws Exception {
        Model.check(model -> {
            Watchdog.setSignalWakes(name.equals("early wake"));
            Lock lock = create(name);
            Condition condition = lock.newCondition();
            boolean[] ready = {false};
            model.thread(() -> Room.inside(lock, () -> {
                if (!ready[0] && condition.await(5, TimeUnit.MILLISECONDS)) {
                    condition.signal();
                }
            }));
            model.thread(() -> Room.inside(lock, () -> {
                if (!ready[0]) {
                    condition.await();
                }
                Model.require(ready[0], "a spurious return");
            }));
            model.thread(() -> Room.inside(lock, () -> {
                ready[0] = true;
                condition.signal();
            }));
            model.afterwards(() -> Room.requireIdle(lock));
        });
    }
}
