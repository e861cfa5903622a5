package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.diagnostics.Deadlocks;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"MustBeClosedChecker", "try"})
class KeyedLockTest extends ConcurrentTest {
    /** All of these collide. */
    private static final class Key implements Comparable<Key> {
        static final AtomicLong COMPARISONS = new AtomicLong();
        final int id;
        volatile boolean broken;

        Key(int id) {
            this.id = id;
        }

        @Override
        public int hashCode() {
            if (broken) {
                throw new ArithmeticException();
            }
            return 1;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Key key && compareTo(key) == 0;
        }

        @Override
        public int compareTo(Key other) {
            COMPARISONS.incrementAndGet();
            return hashCode() * other.hashCode() * Integer.compare(id, other.id);
        }
    }

    private final KeyedLock<Object> lock = KeyedLock.create().named("users");

    @AfterEach
    void nothingIsLeft() {
        assertThat(lock).hasToString("KeyedLock \"users\"[0 in use]");
    }

    private boolean othersCanTake(KeyedLock<Object> keyed, Object key) {
        return agent().call(() -> {
            try (var held = keyed.tryLock(key)) {
                return held != null;
            }
        });
    }

    @Test
    void equalKeysExcludeAndUnequalOnesDoNot() throws Exception {
        Key key = new Key(1);
        for (var form : List.<Callable<ReadGuard<Object>>>of(
                () -> lock.lock(key),
                () -> lock.lockInterruptibly(key),
                () -> lock.tryLock(key),
                () -> lock.tryLock(key, LONGEST))) {
            ReadGuard<Object> held = form.call();
            assertThat(held.get()).isSameAs(key);
            for (int round = 0; round < 2; round++) {
                assertThat(lock.isLocked(new Key(1))).isTrue();
                assertThat(lock.isLocked(new Key(2))).isFalse();
                assertThat(lock.size()).isOne();
                assertThat(othersCanTake(lock, new Key(1))).isFalse();
                assertThat(othersCanTake(lock, new Key(2))).isTrue();
            }
            assertThatThrownBy(() -> agent().run(held::close)).isInstanceOf(IllegalMonitorStateException.class);
            held.close();
            held.close();
            assertThatIllegalStateException().isThrownBy(held::get);
            nothingIsLeft();
        }
    }

    @Test
    void waitersComeAndGoAndShowUnderTheName() {
        var held = lock.lock("secret");
        assertThat(agent().call(() -> lock.tryLock("secret", BRIEF))).isNull();
        Agent leaver = agent();
        var leaving = leaver.start(() -> lock.lockInterruptibly("secret")).blocked();
        var staying = agent().ask(() -> lock.<Integer, RuntimeException>with("secret", () -> 7))
                .blocked();
        assertThat(Waits.current())
                .filteredOn(wait -> wait.lock() == lock)
                .hasSize(2)
                .allSatisfy(wait -> {
                    assertThat(wait.holder()).containsSame(Thread.currentThread());
                    assertThat(wait.toString()).contains("users").doesNotContain("secret");
                });
        leaver.interrupt();
        assertThatThrownBy(leaving::get).isInstanceOf(InterruptedException.class);
        held.close();
        assertThat(staying.get()).isEqualTo(7);
    }

    @Test
    void deadlockBetweenKeysIsFound() {
        Agent first = agent();
        Agent second = agent();
        var one = first.call(() -> lock.lock(1));
        var two = second.call(() -> lock.lock(2));
        var giving = first.start(() -> lock.lockInterruptibly(2)).blocked();
        var wait = second.start(() -> lock.run(1, () -> {})).blocked();
        assertThat(Deadlocks.find()).singleElement().asString().contains("users");
        first.interrupt();
        eventually(giving::isDone);
        first.run(one::close);
        wait.get();
        second.run(two::close);
    }

    @Test
    void onlyAReentrantLockNests() {
        lock.run("key", () -> {
            assertThatIllegalStateException().isThrownBy(() -> lock.lock("key")).withMessageContaining("reentrant()");
            assertThatIllegalStateException().isThrownBy(() -> lock.runAll(List.of("other", "key"), () -> {}));
            assertThat(lock.tryLock("key")).isNull();
        });
        KeyedLock<Object> nesting = KeyedLock.reentrant();
        var outer = nesting.lock("key");
        var inner = nesting.lock("key");
        nesting.runAll(List.of("key", "other"), outer::close);
        assertThat(othersCanTake(nesting, "key")).isFalse();
        inner.close();
        assertThat(nesting.size()).isZero();
    }

    @Test
    void severalKeysAreAwaitedWithNoneHeld() {
        var held = lock.lock("b");
        var all = agent().ask(() -> lock.<Boolean, RuntimeException>withAll(
                        List.of("a", "b", "a"), () -> lock.isLocked("a") && lock.isLocked("b")))
                .blocked();
        assertThat(othersCanTake(lock, "a")).isTrue();
        held.close();
        assertThat(all.get()).isTrue();
        assertThatThrownBy(() -> lock.runAll(List.of("a", "b"), () -> {
                    throw new IOException();
                }))
                .isInstanceOf(IOException.class);
    }

    @Test
    void setOfKeysTimesOutOrIsInterruptedWithNoneHeld() throws Exception {
        List<String> keys = new ArrayList<>(List.of("a", "b", "a"));
        Agent waiter = agent();
        try (var one = lock.lock("b")) {
            assertThat(waiter.call(() -> lock.tryLockAll(BRIEF, keys))).isNull();
            NO_TIME.forEach(none ->
                    assertThat(waiter.call(() -> lock.tryLockAll(none, keys))).isNull());
            var waiting = waiter.ask(() -> lock.tryLockAll(LONGEST, keys)).blocked();
            waiter.interrupt();
            assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
            assertThatIllegalStateException().isThrownBy(() -> lock.tryLockAll(BRIEF, keys));
            assertThatNullPointerException().isThrownBy(() -> lock.tryLockAll(BRIEF, Arrays.asList("a", null)));
            assertThat(lock.size()).isOne();
        }
        ReadGuard<Set<Object>> held = lock.tryLockAll(Duration.ZERO, keys);
        keys.clear();
        assertThat(held.get()).containsExactly("a", "b").isUnmodifiable();
        assertThatThrownBy(() -> waiter.run(held::close)).isInstanceOf(IllegalMonitorStateException.class);
        assertThat(held.get()).allMatch(lock::isLocked);
        held.close();
        held.close();
        assertThatIllegalStateException().isThrownBy(held::get);
        assertThat(lock.size()).isZero();
    }

    @Test
    void badKeyLeavesNothingLocked() {
        assertThatNullPointerException().isThrownBy(() -> lock.lock(null));
        assertThatNullPointerException().isThrownBy(() -> lock.runAll(Arrays.asList("a", null), () -> {}));
        Key first = new Key(1);
        Key second = new Key(2);
        try (var one = lock.lock(first)) {
            try (var two = lock.lock(second)) {
                second.broken = true;
            }
            assertThatThrownBy(() -> lock.lock(second)).isInstanceOf(ArithmeticException.class);
            first.broken = true;
            assertThatThrownBy(() -> lock.runAll(List.of("a", new Key(3)), () -> {}))
                    .isInstanceOf(ArithmeticException.class);
            assertThat(lock.size()).isOne();
        }
    }

    @Test
    void keysThatCollideAreFoundInLogarithmicTime() {
        int keys = 2_000;
        Key.COMPARISONS.set(0);
        IntStream.range(0, keys).mapToObj(id -> lock.lock(new Key(id))).toList().forEach(ReadGuard::close);
        assertThat(Key.COMPARISONS).hasValueLessThan(200L * keys);
    }

    @Test
    @Tag("volume")
    void aMillionKeysLeaveNothingBehind() {
        long before = footprint(lock);
        IntStream.range(0, 1_000_000).forEach(key -> lock.run(key, () -> {}));
        IntStream.range(0, 50_000).mapToObj(lock::lock).toList().forEach(ReadGuard::close);
        assertThat(footprint(lock)).isEqualTo(before);
    }

    @Test
    void noUpdateIsLost() throws Exception {
        int[] counts = new int[3];
        inParallel(4, worker -> {
            for (int i = 0; i < 9_000; i++) {
                int id = (i + worker) % counts.length;
                if (i % 7 == 0) {
                    lock.runAll(List.of(new Key(id), new Key((id + 1) % counts.length)), () -> counts[id]++);
                } else {
                    lock.run(new Key(id), () -> counts[id]++);
                }
            }
        });
        assertThat(counts).containsOnly(12_000);
    }
}
