package dev.latchkey.atomic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.ConcurrentTest;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** {@link AtomicCell} and {@link AtomicOption}. */
class AtomicCellsTest extends ConcurrentTest {
    @Test
    void cellComparesByEquals() {
        AtomicCell<Long> cell = AtomicCell.of(1_000L);
        assertThat(cell.compareAndSet(1_000L, 2_000L)).isTrue();
        assertThat(cell.compareAndSet(1_000L, 3_000L)).isFalse();
        assertThat(cell.compareAndExchange(5L, 6L)).isEqualTo(2_000L);
        assertThat(cell.compareAndExchange(2_000L, null)).isEqualTo(2_000L);
        assertThat(cell.compareAndSet(null, 7L)).isTrue();
        assertThat(cell.getAndSet(8L)).isEqualTo(7L);
        assertThat(cell.getAndUpdate(n -> n + 1)).isEqualTo(8L);
        assertThat(cell.updateAndGet(n -> n + 1)).isEqualTo(10L);
        assertThat(cell.tryUpdate(n -> Optional.of(n + 1))).contains(11L);
        cell.set(cell.get() + 1);
        assertThat(cell).hasToString("12");
    }

    @Test
    void functionThatDeclinesOrThrowsChangesNothing() {
        AtomicCell<Integer> cell = AtomicCell.of(0);
        assertThat(cell.tryUpdate(n -> Optional.empty())).isEmpty();
        assertThatThrownBy(() -> cell.updateAndGet(n -> 1 / n)).isInstanceOf(ArithmeticException.class);
        assertThatThrownBy(() -> cell.tryUpdate(n -> Optional.of(1 / n))).isInstanceOf(ArithmeticException.class);
        assertThat(cell.get()).isZero();
    }

    @Test
    void optionHandsEachValueOverOnce() {
        AtomicOption<String> slot = AtomicOption.of("a");
        assertThat(slot.fill("b")).isFalse();
        assertThat(slot.replace("c")).contains("a");
        assertThat(slot.swap(Optional.of("d"))).contains("c");
        assertThatNullPointerException().isThrownBy(() -> slot.replace(null));
        assertThat(slot).hasToString("AtomicOption[present]");
        assertThat(slot.swap(Optional.empty())).contains("d");
        assertThatNullPointerException().isThrownBy(() -> slot.fill(null));
        assertThat(slot.take()).isEmpty();
        assertThat(slot.isEmpty()).isTrue();
        assertThat(slot.fill("e")).isTrue();
        assertThat(slot.take()).contains("e");
    }
}
