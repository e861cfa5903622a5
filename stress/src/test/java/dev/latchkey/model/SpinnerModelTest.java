package dev.latchkey.model;

import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import org.junit.jupiter.api.Test;

/** Spinning and claimed turns break no exclusion, fail no try and strand nobody. */
class SpinnerModelTest {
    private static final int SCHEDULES = 400;

    /** Whichever thread has claimed a turn, and wherever it has got to, the lock is free for a try. */
    @Test
    void claimedTurnFailsNoTry() throws Exception {
        Model.check(SCHEDULES, model -> {
            Scheduler.allowSpinning();
            Lock lock = new ReentrantParkingLock();
            AtomicBoolean entered = new AtomicBoolean();
            model.thread(() -> {
                Room.inside(lock, () -> {});
                if (lock.tryLock()) {
                    lock.unlock();
                } else {
                    Room.inside(lock, () -> Model.require(entered.get(), "the try failed on a free lock"));
                }
            });
            model.thread(() -> Room.inside(lock, () -> entered.set(true)));
            model.afterwards(() -> Room.requireIdle(lock));
        });
    }

    @Test
    void claimOfAWaiterThatNeverRunsCostsNobodyASleep() throws Exception {
        Model.check(SCHEDULES, model -> {
            Scheduler.allowSpinning();
            Lock lock = new ParkingLock();
            Model.Step relocker = () -> {
                Room.inside(lock, () -> LockAccess.get().queueOf(lock).setTurnClaimed(true));
                Room.inside(lock, () -> Model.require(Scheduler.nanoTime() < 1_000_000, "it took a timer"));
            };
            model.heldBackThread(() -> Room.inside(lock, () -> {}), List.of(relocker));
        });
    }

    @Test
    void overdueAndTimedWaitersAreServed() throws Exception {
        Model.check(SCHEDULES, model -> {
            Scheduler.allowSpinning();
            Lock lock = new ParkingLock();
            Room room = new Room();
            model.thread(() -> {
                Room.inside(lock, () -> Scheduler.advance(2_000_000));
                Room.inside(lock, room::write);
            });
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> Room.insideUnlessLate(lock, room::write));
            model.afterwards(() -> Room.requireIdle(lock));
        });
    }

    @Test
    void readersAndWritersExclude() throws Exception {
        Model.check(SCHEDULES, model -> {
            Scheduler.allowSpinning();
            ReadWriteLock lock = new ParkingReadWriteLock();
            Room room = new Room();
            model.thread(() -> Room.inside(lock.writeLock(), room::write));
            model.thread(() -> Room.inside(lock.readLock(), room::read));
            model.thread(() -> Room.inside(lock.writeLock(), room::write));
            model.afterwards(() -> Room.requireIdle(lock.writeLock()));
        });
    }
}
