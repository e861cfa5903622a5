package dev.latchkey.model;

import dev.latchkey.KeyedLock;
import dev.latchkey.internal.jvm.Scheduler;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings({"try", "MustBeClosedChecker"})
class KeyedLockModelTest {
    private static KeyedLock<String> newLock(Model model) {
        KeyedLock<String> lock = KeyedLock.create();
        model.afterwards(() -> Model.require(lock.tryLock("Aa") != null && lock.size() == 1, "a key stays in use"));
        return lock;
    }

    /** The keys Aa and BB have one hash. */
    @ParameterizedTest
    @ValueSource(strings = {"Aa", "BB"})
    void lastReleaseRacesWithArrivals(String third) throws Exception {
        Model.check(model -> {
            KeyedLock<String> lock = newLock(model);
            Room room = new Room();
            model.thread(() -> lock.run("Aa", room::write));
            model.thread(() -> lock.run("Aa", room::write));
            model.thread(() -> lock.run(third, (third.equals("Aa") ? room : new Room())::write));
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void waiterThatGivesUpLeavesNoTrace(boolean interrupted) throws Exception {
        Model.check(model -> {
            KeyedLock<String> lock = newLock(model);
            Room room = new Room();
            model.thread(() -> lock.run("Aa", room::write));
            model.thread(() -> {
                if (interrupted) {
                    Scheduler.interruptNextPark();
                }
                try (var held = interrupted ? lock.lockInterruptibly("Aa") : lock.tryLock("Aa", Duration.ofMillis(5))) {
                    if (held != null) {
                        room.write();
                    }
                } catch (InterruptedException expected) {
                    // It has given up.
                } finally {
                    Thread.interrupted();
                }
            });
            model.thread(() -> lock.run("Aa", room::write));
        });
    }
}
