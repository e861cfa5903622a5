package dev.latchkey.model;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

@ParameterizedClass
@CsvSource({"false, false", "false, true", "true, false"})
class ParkingLockModelTest {
    private final boolean reentrant;
    private final boolean fair;

    ParkingLockModelTest(boolean reentrant, boolean fair) {
        this.reentrant = reentrant;
        this.fair = fair;
    }

    private Lock newLock(Model model) {
        Lock lock = reentrant ? new ReentrantParkingLock(fair) : new ParkingLock(fair);
        model.afterwards(() -> Room.requireIdle(lock));
        return lock;
    }

    @Test
    void relockingHolderWakesAndYieldsToAnOverdueWaiter() throws Exception {
        Model.check(model -> {
            Lock lock = newLock(model);
            Room room = new Room();
            model.thread(() -> {
                Room.inside(lock, room::write);
                Room.inside(lock, () -> Scheduler.advance(2_000_000));
                Room.insideIfFree(lock, room::write);
            });
            model.thread(() -> Room.inside(lock, room::write));
        });
    }

    @Test
    @SuppressWarnings("WaitNotInLoop")
    void parkThatThrowsLeavesLockFreeAndAwaitHolding() throws Exception {
        Model.check(model -> {
            Lock lock = newLock(model);
            Condition condition = lock.newCondition();
            model.thread(() -> {
                try {
                    Scheduler.failNextPark();
                    Room.inside(lock, () -> condition.await(5, TimeUnit.MILLISECONDS));
                } catch (OutOfMemoryError expected) {
                    // Had await lost the lock, the unlock would have thrown; had lock() kept it, it would not end free.
                }
            });
            model.thread(() -> Room.inside(lock, () -> {
                condition.signal();
                Scheduler.advance(2_000_000);
            }));
        });
    }

    @Test
    void waiterThatTimesOutStrandsNobody() throws Exception {
        Model.check(model -> {
            Lock lock = newLock(model);
            Room room = new Room();
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> Room.insideUnlessLate(lock, room::write));
            model.thread(() -> Room.inside(lock, room::write));
        });
    }

    /** The woken waiter is skipped, may come back at any point, and no recheck helps. */
    @Test
    void waiterThatIsSlowToRunStrandsNobody() throws Exception {
        Model.check(model -> {
            Lock lock = newLock(model);
            Room room = new Room();
            model.thread(() -> {
                Room.inside(lock, () -> Scheduler.advance(2_000_000));
                Scheduler.advance(20_000_000);
                Room.inside(lock, room::write);
            });
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> Room.inside(lock, room::write));
        });
    }

    /** Whoever is refused a free lock for a waiter's sake may count on that waiter taking it, however late it is. */
    @Test
    void waiterForWhomATryFailedTakesTheLockEvenAsItGivesUp() throws Exception {
        assumeTrue(reentrant, "only that lock promises a next holder");
        Model.check(model -> {
            Lock lock = newLock(model);
            AtomicInteger holders = new AtomicInteger();
            model.thread(() -> {
                Room.inside(lock, () -> Scheduler.advance(2_000_000));
                Room.insideIfFree(lock, holders::incrementAndGet);
            });
            model.thread(() -> Room.insideUnlessLate(lock, holders::incrementAndGet));
            model.afterwards(() -> Model.require(holders.get() > 0, "the try failed, and nobody held the lock"));
        });
    }
}
