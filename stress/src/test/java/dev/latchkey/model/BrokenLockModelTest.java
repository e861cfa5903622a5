package dev.latchkey.model;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.stress.broken.CheckThenSetLock;
import dev.latchkey.stress.broken.NoRecheckLock;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.junit.jupiter.api.Test;

/** The model checker can fail. */
class BrokenLockModelTest {
    private static void checkTwoWriters(Supplier<Lock> factory) throws Exception {
        Model.check(model -> {
            Lock lock = factory.get();
            Room room = new Room();
            model.thread(() -> Room.inside(lock, room::write));
            model.thread(() -> Room.inside(lock, room::write));
        });
    }

    @Test
    void findsTwoThreadsInsideACheckThenSetLock() {
        assertThatThrownBy(() -> checkTwoWriters(CheckThenSetLock::new))
                .isInstanceOf(LincheckAssertionError.class)
                .hasMessageContaining("two writers");
    }

    @Test
    void findsTheWakeUpLostWithoutARecheck() {
        assertThatThrownBy(() -> checkTwoWriters(NoRecheckLock::new))
                .isInstanceOf(LincheckAssertionError.class)
                .hasMessageContaining("hung");
    }
}
