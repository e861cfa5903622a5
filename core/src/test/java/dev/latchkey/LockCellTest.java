package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.diagnostics.Checks;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

@SuppressWarnings("MustBeClosedChecker")
class LockCellTest {
    private final LockCell<String> cell = LockCell.of("a");
    private final LockCell<String> other = LockCell.of(null);

    @Test
    void lockedCellRefusesEverythingAndNamesTheHolder() {
        try (var guard = cell.lock()) {
            for (Runnable step : List.<Runnable>of(
                    cell::lock,
                    () -> cell.replace(""),
                    () -> cell.replaceWith(s -> s),
                    () -> cell.take(String::new),
                    () -> cell.swap(other),
                    () -> other.swap(cell))) {
                assertThatIllegalStateException()
                        .isThrownBy(step::run)
                        .withMessageContaining(
                                Checks.enabled() ? "AndNamesTheHolder(LockCellTest.java:" : "latchkey.checks");
            }
            assertThat(cell.tryLock()).isNull();
            assertThat(cell).hasToString("LockCell[locked]");
            assertThat(guard).hasToString("Guard[a]");
        }
        assertThat(other.unguarded()).isNull();
        assertThat(cell).hasToString("LockCell[unlocked]");
    }

    @Test
    void replacementsReturnTheOldValue() {
        assertThat(cell.replace("b")).isEqualTo("a");
        assertThat(cell.replaceWith(s -> s + cell.isLocked())).isEqualTo("b");
        assertThat(cell.take(() -> "c")).isEqualTo("btrue");
        cell.swap(other);
        assertThat(Arrays.asList(cell.unguarded(), other.unguarded())).containsExactly(null, "c");
    }

    @Test
    void throwOrSwapWithItselfChangesNothing() {
        assertThatThrownBy(() -> cell.replaceWith(s -> s.substring(5))).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatIllegalArgumentException().isThrownBy(() -> cell.swap(cell)).withMessageContaining("itself");
        assertThat(cell.tryLock().get()).isEqualTo("a");
    }

    @Test
    void closedGuardRefusesItsVeryNextUse() {
        for (Consumer<Guard<String>> use : List.<Consumer<Guard<String>>>of(Guard::get, guard -> guard.set(""))) {
            Guard<String> guard = cell.lock();
            guard.close();
            assertThatIllegalStateException().isThrownBy(() -> use.accept(guard));
        }
    }

    @Test
    void resetKillsALeakedGuard() {
        cell.resetLock();
        Guard<String> leaked = cell.lock();
        cell.resetLock();
        try (var guard = cell.lock()) {
            leaked.close();
            assertThat(cell.isLocked()).isTrue();
            assertThat(leaked).hasToString("Guard[closed]");
            assertThatIllegalStateException().isThrownBy(leaked::get);
            assertThatIllegalStateException().isThrownBy(() -> leaked.set(""));
            assertThat(guard.get()).isEqualTo("a");
        }
    }
}
