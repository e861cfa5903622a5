package dev.latchkey.model;

import dev.latchkey.Busy;
import dev.latchkey.FillState;
import dev.latchkey.Once;
import dev.latchkey.OptionLock;
import dev.latchkey.atomic.AtomicCell;
import dev.latchkey.atomic.AtomicOption;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.outcome.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random concurrent histories of each cell must match some sequential one. */
class LinearizabilityTest {
    @ParameterizedTest
    @ValueSource(
            classes = {OptionLockHistory.class, AtomicCellHistory.class, AtomicOptionHistory.class, OnceHistory.class})
    void isLinearizable(Class<?> history) {
        Model.options()
                .iterations(8 * Model.SCALE)
                .invocationsPerIteration(100)
                .threads(3)
                .actorsPerThread(2)
                .actorsBefore(0)
                .actorsAfter(1)
                .check(history);
    }

    /** Busy says only that two operations overlapped, so each is repeated until it has a real answer. */
    public static final class OptionLockHistory {
        private final OptionLock<Integer> lock = OptionLock.empty();

        private static String settle(Supplier<Outcome<Integer, Busy, FillState>> attempt) {
            while (true) {
                var answer = attempt.get();
                if (!answer.isMistake()) {
                    return answer.isSuccess()
                            ? answer.orElseThrow().toString()
                            : answer.failureOrThrow().name();
                }
            }
        }

        @Operation
        public String fill(int value) {
            return settle(() -> lock.tryFill(value));
        }

        @Operation
        public String take() {
            return settle(lock::tryTake);
        }

        @Operation
        public String copy() {
            return settle(() -> lock.tryCopy(n -> n));
        }

        @Operation
        public Integer replace(int value) {
            while (true) {
                try (var guard = lock.tryLock()) {
                    if (guard != null) {
                        return guard.replace(value).orElse(null);
                    }
                }
            }
        }
    }

    /** Lists, so that equal values are never the same object. */
    public static final class AtomicCellHistory {
        private final AtomicCell<List<Boolean>> cell = AtomicCell.of(List.of(false));

        @Operation
        public boolean getAndSet(boolean value) {
            return cell.getAndSet(List.of(value)).get(0);
        }

        @Operation
        public boolean compareAndSet(boolean expected, boolean value) {
            return cell.compareAndSet(List.of(expected), List.of(value));
        }

        @Operation
        public boolean raise() {
            return cell.tryUpdate(old -> old.get(0) ? Optional.empty() : Optional.of(List.of(true)))
                    .isPresent();
        }
    }

    public static final class AtomicOptionHistory {
        private final AtomicOption<Integer> slot = AtomicOption.empty();

        @Operation
        public Integer take() {
            return slot.take().orElse(null);
        }

        @Operation
        public Integer replace(int value) {
            return slot.replace(value).orElse(null);
        }

        @Operation
        public boolean fill(int value) {
            return slot.fill(value);
        }
    }

    public static final class OnceHistory {
        private final Once<Integer> once = Once.empty();

        public OnceHistory() {
            Scheduler.reset();
        }

        @Operation
        public int getOrInit(int value) {
            return once.getOrInit(() -> value);
        }

        @Operation
        public boolean set(int value) {
            return once.set(value);
        }

        @Operation
        public Integer get() {
            return once.get().orElse(null);
        }
    }

    @Test
    void settingAOnceWakesItsWaiters() throws Exception {
        Model.check(model -> {
            Once<Integer> once = Once.empty();
            model.thread(() -> Model.require(once.await() == 1, "a wrong value"));
            model.thread(() -> Model.require(once.await(Duration.ofMillis(5)).orElse(1) == 1, "a wrong value"));
            model.thread(() -> once.set(1));
        });
    }
}
