package dev.latchkey.model;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.queue.ContentionPolicy;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever the contention policy answers, locks exclude and strand nobody. */
@ParameterizedClass
@MethodSource("dev.latchkey.internal.queue.ContentionPolicy#answers")
class TacticModelTest {
    private static final int SCHEDULES = 120;

    private final String tactic;

    TacticModelTest(String tactic) {
        this.tactic = tactic;
    }

    @BeforeEach
    void setAnswer() {
        ContentionPolicy.answer(tactic);
    }

    @AfterEach
    void resetAnswer() {
        ContentionPolicy.reset();
    }

    @Test
    void overdueAndTimedWaitersAreServed() throws Exception {
        Model.check(SCHEDULES, model -> {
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
            ReadWriteLock lock = new ParkingReadWriteLock();
            Room room = new Room();
            model.thread(() -> Room.inside(lock.writeLock(), room::write));
            model.thread(() -> Room.inside(lock.readLock(), room::read));
            model.thread(() -> Room.inside(lock.writeLock(), room::write));
            model.afterwards(() -> Room.requireIdle(lock.writeLock()));
        });
    }
}
