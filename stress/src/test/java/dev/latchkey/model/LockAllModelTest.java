package dev.latchkey.model;

import dev.latchkey.Mutex;
import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.queue.Reservation;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LockAllModelTest {
    @SuppressWarnings("try")
    private static void both(Mutex<Room> one, Mutex<Room> other) {
        try (var held = Mutex.lockAll(one, other)) {
            held.get(one).write();
            held.get(other).write();
        }
    }

    private static void requireFree(Model model, Mutex<Room> a, Mutex<Room> b) {
        model.afterwards(() -> Model.require(!a.isLocked() && !b.isLocked(), "a member stays held"));
    }

    @Test
    void oppositeOrdersDoNotDeadlock() throws Exception {
        Model.check(model -> {
            Mutex<Room> a = Mutex.of(new Room());
            Mutex<Room> b = Mutex.of(new Room());
            model.thread(() -> both(a, b));
            model.thread(() -> both(b, a));
            requireFree(model, a, b);
        });
    }

    /** The model's clock stands nearly still, so only the cancelling lets the others in. */
    @ParameterizedTest
    @ValueSource(strings = {"unfenced", "fenced", "fair", "write"})
    void reservationThatIsCancelledStrandsNobody(String kind) throws Exception {
        Model.check(model -> {
            Lock lock = switch (kind) {
                case "unfenced" -> new ParkingLock();
                case "write" -> new ParkingReadWriteLock().writeLock();
                default -> new ReentrantParkingLock(kind.equals("fair"));
            };
            WaitQueue line = LockAccess.get().queueOf(lock);
            Room room = new Room();
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> {
                Reservation reservation = new Reservation(List.of(line), 0);
                reservation.place();
                Room.insideIfFree(lock, room::write);
                reservation.cancel();
            });
            model.afterwards(() -> Room.requireIdle(lock));
        });
    }

    @Test
    void handNestedLocksAndATimeoutStrandNobody() throws Exception {
        Model.check(model -> {
            Mutex<Room> a = Mutex.of(new Room());
            Mutex<Room> b = Mutex.of(new Room());
            model.thread(() -> both(a, b));
            model.thread(() -> b.run(outer -> a.run(inner -> {
                outer.write();
                inner.write();
            })));
            model.thread(() -> {
                try (var held = Mutex.tryLockAll(Duration.ofMillis(5), a, b)) {
                    if (held != null) {
                        held.get(b).write();
                    }
                }
            });
            requireFree(model, a, b);
        });
    }
}
