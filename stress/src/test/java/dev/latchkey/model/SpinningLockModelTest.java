package dev.latchkey.model;

import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.SpinReadWriteLock;
import dev.latchkey.locks.TicketLock;
import dev.latchkey.relax.Relax;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpinningLockModelTest {
    static Lock create(String name, Relax relax) {
        return switch (name) {
            case "spin" -> new SpinLock(relax);
            case "ticket" -> new TicketLock(relax);
            case "mcs" -> new McsLock(relax);
            default -> new BargingMcsLock(relax);
        };
    }

    @ParameterizedTest
    @ValueSource(strings = {"spin", "ticket", "mcs", "barging"})
    void threeThreadsExcludeEachOther(String name) throws Exception {
        Model.check(model -> {
            Lock lock = create(name, Relax.LOOP);
            Room room = new Room();
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> {
                Room.insideIfFree(lock, room::write);
                Room.inside(lock, room::write);
            });
            model.afterwards(() -> Room.requireIdle(lock));
        });
    }

    @Test
    void mcsNodesAreNotReusedTooEarly() throws Exception {
        Model.check(model -> {
            McsLock lock = new McsLock(Relax.LOOP);
            Room room = new Room();
            Model.Step twice = () -> {
                McsLock.Node node = new McsLock.Node();
                for (int i = 0; i < 2; i++) {
                    lock.lock(node);
                    room.write();
                    lock.unlock(node);
                }
            };
            model.thread(twice);
            model.thread(twice);
            model.afterwards(() -> Room.requireIdle(lock));
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"READER DOWNGRADER WRITER", "READER UPGRADER WRITER", "UPGRADER UPGRADER"})
    void readWriteLockExcludes(String roles) throws Exception {
        ReadWriteModelTest.check(() -> new SpinReadWriteLock(Relax.LOOP), roles);
    }
}
