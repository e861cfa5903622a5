package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@SuppressWarnings({"MustBeClosedChecker", "try"})
class LockAllTest extends ConcurrentTest {
    private final Mutex<Integer> a = Mutex.of(1);
    private final Mutex<String> b = Mutex.of("b");
    private final Mutex<Integer> c = Mutex.of(3, new ReentrantLock());

    @AfterEach
    void noneStaysHeld() {
        assertThat(List.of(a, b, c)).noneMatch(Mutex::isLocked);
    }

    @Test
    void holdsAllUntilClosed() {
        for (List<Mutex<?>> set :
                List.<List<Mutex<?>>>of(List.of(a, b), List.of(b, a, a, c), List.of(a, a), List.of())) {
            MultiGuard held = Mutex.lockAll(set.toArray(Mutex<?>[]::new));
            assertThat(set)
                    .allSatisfy(mutex -> assertThat(held.get(mutex)).isSameAs(mutex.unguarded()))
                    .allMatch(Mutex::isLocked);
            assertThatIllegalArgumentException().isThrownBy(() -> held.get(Mutex.of(0)));
            assertThatThrownBy(() -> agent().run(held::close)).isInstanceOf(IllegalMonitorStateException.class);
            held.close();
            held.close();
            assertThatIllegalStateException().isThrownBy(() -> held.set(a, 2));
            noneStaysHeld();
        }
    }

    @Test
    void setsValuesOfALargeSet() {
        List<Mutex<Integer>> many = IntStream.range(0, 100).mapToObj(Mutex::of).toList();
        try (var held = Mutex.lockAll(many)) {
            many.forEach(mutex -> held.set(mutex, -held.get(mutex)));
            assertThatIllegalArgumentException().isThrownBy(() -> held.get(a));
        }
        assertThat(many.get(99).unguarded()).isEqualTo(-99);
    }

    @Test
    void waitsWithoutHoldingAny() {
        var guard = b.lock();
        var both = agent().start(() -> Mutex.lockAll(a, b).close()).blocked();
        assertThat(a.tryRun(value -> {})).isTrue();
        guard.close();
        both.get();
    }

    @Test
    void timesOutOrIsInterruptedWithNoneHeld() throws Exception {
        var guard = b.lock();
        Agent waiter = agent();
        assertThat(waiter.call(() -> Mutex.tryLockAll(BRIEF, a, b, c))).isNull();
        NO_TIME.forEach(none -> assertThat(waiter.call(() -> Mutex.tryLockAll(none, List.of(a, b))))
                .isNull());
        var wait = waiter.ask(() -> Mutex.tryLockAll(LONGEST, c, a, b)).blocked();
        waiter.interrupt();
        assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
        guard.close();
        try (var held = Mutex.tryLockAll(Duration.ZERO, a, b)) {
            assertThat(held.get(b)).isEqualTo("b");
        }
    }

    @Test
    void misuseIsRefused() {
        Lock shared = new ReentrantParkingLock();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Mutex.lockAll(a, Mutex.of(0, shared), Mutex.of(0, shared)))
                .withMessageContaining("same lock");
        assertThat(agent().<Boolean>call(shared::tryLock)).isTrue();
        assertThatNullPointerException().isThrownBy(() -> Mutex.lockAll(a, null));
        for (Mutex<?> own : List.of(b, c)) {
            try (var guard = own.lock()) {
                assertThatIllegalStateException()
                        .isThrownBy(() -> Mutex.lockAll(a, own))
                        .withMessageContaining("already holds");
                assertThatIllegalStateException().isThrownBy(() -> Mutex.lockAll(own, a));
            }
        }
    }

    @Test
    void lockThatThrowsLeavesTheOthersFree() {
        @SuppressWarnings("serial")
        Lock faulty = new ReentrantLock() {
            @Override
            public boolean tryLock() {
                throw new ArithmeticException();
            }
        };
        assertThatThrownBy(() -> Mutex.lockAll(a, b, Mutex.of(0, faulty))).isInstanceOf(ArithmeticException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"PARKING", "PARKING_FIFO", "TICKET", "JDK_FIFO"})
    void diningPhilosophersAllEat(LockKind kind) throws Exception {
        for (int forks : new int[] {2, 5}) {
            int philosophers = 5;
            int meals = 300;
            List<Mutex<Integer>> table = Stream.generate(
                            () -> kind == LockKind.PARKING ? Mutex.of(0) : Mutex.of(0, kind.create()))
                    .limit(forks)
                    .toList();
            inParallel(philosophers, seat -> {
                Mutex<Integer> left = table.get(seat % forks);
                Mutex<Integer> right = table.get((seat + 1) % forks);
                for (int meal = 0; meal < meals; meal++) {
                    try (var held = Mutex.lockAll(left, right)) {
                        held.set(left, held.get(left) + 1);
                        Scheduler.spinFor(5_000);
                        held.set(right, held.get(right) + 1);
                    }
                }
            });
            assertThat(table.stream().mapToInt(Mutex::unguarded).sum()).isEqualTo(2 * philosophers * meals);
        }
    }
}
