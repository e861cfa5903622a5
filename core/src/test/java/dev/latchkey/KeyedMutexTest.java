package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"MustBeClosedChecker", "try"})
class KeyedMutexTest extends ConcurrentTest {
    private final AtomicInteger made = new AtomicInteger();
    private final KeyedMutex<String, Integer> values = KeyedMutex.of(key -> 100 * made.incrementAndGet());

    private boolean isFreeForOthers(String key) {
        return agent().call(() -> {
            try (var guard = values.tryLock(key)) {
                return guard != null;
            }
        });
    }

    @Test
    void valueIsMadeOnceAndKeptUntilRemoved() throws Exception {
        assertThat(values.remove("a")).isEmpty();
        assertThat(values.removeIf("a", value -> true)).isFalse();
        assertThat(made).hasValue(0);
        assertThat(values.update("a", value -> value + 1)).isEqualTo(101);
        try (var guard = values.lockInterruptibly("a")) {
            guard.set(guard.get() + 1);
        }
        values.run("b", value -> {});
        Set<String> keys = values.keys();
        assertThat(values.size()).isEqualTo(2);
        assertThat(values.removeIf("a", value -> value == 0)).isFalse();
        assertThat(values.remove("a")).contains(102);
        assertThat(values.removeIf("b", value -> value == 200)).isTrue();
        assertThat(keys).containsExactlyInAnyOrder("a", "b").isUnmodifiable();
        assertThat(values.keys()).isEmpty();
        assertThat(values.<Integer, IOException>with("a", value -> value)).isEqualTo(300);
        assertThat(values).hasToString("KeyedMutex[1 with a value]");
    }

    @Test
    void onlyEqualKeysWaitForEachOther() {
        Agent other = agent();
        try (var held = values.lock("Aa")) {
            assertThat(isFreeForOthers("BB")).isTrue(); // It has the same hash.
            assertThat(isFreeForOthers("Aa")).isFalse();
            assertThat(other.call(() -> values.tryLock("Aa", BRIEF))).isNull();
            NO_TIME.forEach(none ->
                    assertThat(other.call(() -> values.tryLock("Aa", none))).isNull());
            assertThat(other.call(values::keys)).hasSize(2);
        }
        assertThat(isFreeForOthers("Aa")).isTrue();
    }

    @Test
    void slowFactoryHoldsUpOnlyItsOwnKey() {
        CompletableFuture<Integer> slow = new CompletableFuture<>();
        KeyedMutex<String, Integer> keyed = KeyedMutex.of(key -> key.equals("Aa") ? slow.join() : 0);
        var making = agent().ask(() -> keyed.with("Aa", value -> value)).blocked();
        var waiting = agent().ask(() -> keyed.with("Aa", value -> value)).blocked();
        keyed.run("BB", value -> {});
        assertThat(keyed.keys()).containsExactly("BB");
        slow.complete(7);
        assertThat(List.of(making.get(), waiting.get())).containsOnly(7);
    }

    @Test
    void threadThatWaitedForARemovedKeyGetsANewValue() {
        values.run("a", value -> {});
        List<Agent.Pending<Integer>> waiting = new ArrayList<>();
        values.removeIf(
                "a",
                old -> waiting.add(
                        agent().ask(() -> values.with("a", value -> value)).blocked()));
        assertThat(waiting.get(0).get()).isEqualTo(200);
        assertThat(values.size()).isOne();
    }

    @Test
    void failedFactoryKeepsNothing() {
        KeyedMutex<String, Integer> keyed = KeyedMutex.of(key -> switch (made.incrementAndGet()) {
            case 1 -> throw new ArithmeticException();
            case 2 -> null;
            default -> 3;
        });
        assertThatThrownBy(() -> keyed.lock("a")).isInstanceOf(ArithmeticException.class);
        assertThatNullPointerException().isThrownBy(() -> keyed.tryLock("a")).withMessageContaining("factory");
        assertThat(keyed.size()).isZero();
        assertThat(agent().<Integer>call(() -> keyed.with("a", value -> value))).isEqualTo(3);
    }

    @Test
    void nullOrAThrowChangesNothing() {
        assertThatNullPointerException().isThrownBy(() -> values.lock(null)).withMessage("key");
        assertThatNullPointerException().isThrownBy(() -> values.remove(null)).withMessage("key");
        assertThatNullPointerException().isThrownBy(() -> values.run("a", null));
        assertThat(made).hasValue(0);
        assertThatNullPointerException()
                .isThrownBy(() -> values.update("a", value -> null))
                .withMessageContaining("remove");
        try (var guard = values.lock("a")) {
            assertThatNullPointerException().isThrownBy(() -> guard.set(null));
        }
        assertThatThrownBy(() -> values.update("a", value -> {
                    throw new IOException();
                }))
                .isInstanceOf(IOException.class);
        assertThatThrownBy(() -> values.removeIf("a", value -> {
                    throw new ArithmeticException();
                }))
                .isInstanceOf(ArithmeticException.class);
        assertThat(agent().call(() -> values.remove("a"))).contains(100);
    }

    @Test
    void nestingIsRefusedEvenFromTheFactory() {
        values.named("carts").run("a", value -> {
            assertThat(values.tryLock("a")).isNull();
            for (Runnable again : List.<Runnable>of(() -> values.lock("a"), () -> values.remove("a"))) {
                assertThatIllegalStateException()
                        .isThrownBy(again::run)
                        .withMessageContaining("already holds that key of this KeyedMutex \"carts\"");
            }
        });
        assertThat(values.remove("a")).contains(100);

        AtomicReference<KeyedMutex<String, Integer>> own = new AtomicReference<>();
        own.set(KeyedMutex.of(key -> own.get().with(key, value -> value)));
        assertThatIllegalStateException().isThrownBy(() -> own.get().lock("a")).withMessageContaining("not reentrant");
        assertThat(agent().call(() -> own.get().remove("a"))).isEmpty();
    }

    @Test
    void guardBelongsToItsThreadAndClosesOnce() {
        Guard<Integer> guard = values.lock("a");
        assertThatThrownBy(() -> agent().run(guard::close)).isInstanceOf(IllegalMonitorStateException.class);
        guard.close();
        try (var again = values.lock("a")) {
            guard.close();
            assertThat(isFreeForOthers("a")).isFalse();
        }
        assertThatIllegalStateException().isThrownBy(guard::get);
        assertThatIllegalStateException().isThrownBy(() -> guard.set(1));
    }

    @Test
    void reportsShowTheWholeAndNoKey() {
        try (var held = values.named("carts").lock("secret")) {
            Agent waiter = agent();
            assertThatThrownBy(() -> waiter.run(() -> NonBlocking.run(() -> values.lock("secret"))))
                    .hasMessageContaining("KeyedMutex \"carts\"");
            waiter.start(() -> values.run("secret", value -> {})).blocked();
            assertThat(Waits.current())
                    .filteredOn(wait -> values.equals(wait.lock()))
                    .singleElement()
                    .asString()
                    .contains("KeyedMutex", "carts")
                    .doesNotContain("secret");
        }
    }

    @Test
    @Tag("volume")
    void aMillionRemovedKeysLeaveNothingBehind() {
        KeyedMutex<Integer, Integer> keyed = KeyedMutex.of(key -> key);
        long empty = footprint(keyed);
        IntStream.range(0, 1_000_000).forEach(key -> keyed.run(key, value -> {}));
        assertThat(keyed.size()).isEqualTo(1_000_000);
        IntStream.range(1_000, 1_000_000).forEach(keyed::remove);
        assertThat(footprint(keyed)).as("with a thousand left").isLessThan(300_000);
        IntStream.range(0, 1_000).forEach(keyed::remove);
        assertThat(footprint(keyed)).isEqualTo(empty);
    }

    @Test
    void keysThatAllCollideKeepTheirOwnValues() {
        List<String> keys = IntStream.range(0, 64)
                .mapToObj(bits ->
                        Integer.toBinaryString(64 + bits).replace("0", "Aa").replace("1", "BB"))
                .toList();
        KeyedMutex<String, String> keyed = KeyedMutex.of(key -> key + made.incrementAndGet());
        List<String> first =
                keys.stream().map(key -> keyed.with(key, value -> value)).toList();
        assertThat(keys.stream().map(key -> keyed.with(key, value -> value))).isEqualTo(first);
        assertThat(keys.stream().map(key -> keyed.remove(key).orElseThrow())).isEqualTo(first);
        assertThat(made).hasValue(64);
    }

    @Test
    void noUpdateIsLostToARemoval() throws Exception {
        KeyedMutex<String, int[]> counts = KeyedMutex.of(key -> new int[1]);
        List<String> keys = List.of("Aa", "BB", "c");
        AtomicInteger removed = new AtomicInteger();
        inParallel(4, worker -> {
            for (int i = 0; i < 30_000; i++) {
                String key = keys.get((i + worker) % keys.size());
                counts.run(key, count -> count[0]++);
                if (i % 5 == 0) {
                    counts.remove(key).ifPresent(count -> removed.addAndGet(count[0]));
                }
            }
        });
        keys.forEach(key -> counts.remove(key).ifPresent(count -> removed.addAndGet(count[0])));
        assertThat(removed).hasValue(120_000);
    }
}
