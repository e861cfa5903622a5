package dev.latchkey.model;

import dev.latchkey.Mutex;
import java.time.Duration;
import org.junit.jupiter.api.Test;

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
