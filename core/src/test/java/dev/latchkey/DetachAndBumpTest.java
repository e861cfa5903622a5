package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.PeaceLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings({"MustBeClosedChecker", "try"})
class DetachAndBumpTest extends ConcurrentTest {
    static Stream<Mutex<Integer>> detachable() {
        return Stream.concat(
                Stream.of(Mutex.of(0)),
                Stream.of(LockKind.values())
                        .filter(kind -> !kind.is("reentrant"))
                        .map(kind -> Mutex.of(0, kind.create())));
    }

    static Stream<Mutex<Integer>> parking() {
        return Stream.of(
                Mutex.of(0),
                Mutex.of(0, new ParkingLock(true)),
                Mutex.of(0, new ReentrantParkingLock()),
                Mutex.of(0, new ParkingReadWriteLock().writeLock()));
    }

    @ParameterizedTest
    @MethodSource("detachable")
    void detachedHoldBelongsToNobodyAndClosesOnce(Mutex<Integer> mutex) throws Exception {
        var watcher =
                agent().start(() -> mutex.lockWhen(value -> value == 1).close()).blocked();
        Agent first = agent();
        MutexGuard<Integer> guard = first.call(mutex::lock);
        assertThatThrownBy(guard::detach).isInstanceOf(IllegalMonitorStateException.class);
        Guard<Integer> detached = first.call(guard::detach);
        first.run(guard::close);
        assertThatIllegalStateException().isThrownBy(guard::get);
        assertThat(mutex.isLocked()).isTrue();
        var again = first.ask(() -> mutex.<Integer, RuntimeException>with(value -> value))
                .blocked();
        assertThat(Waits.current())
                .filteredOn(wait -> wait.thread() == first.thread())
                .allMatch(wait -> wait.holderId().isEmpty());
        detached.set(1);
        inParallel(3, worker -> detached.close());
        assertThat(again.get()).isOne();
        watcher.get();
        assertThatIllegalStateException().isThrownBy(detached::get);
    }

    @Test
    void jvmForgetsAHolderThatHasDetached() {
        Mutex<Integer> mutex = Mutex.of(0);
        var guard = mutex.lock();
        Agent waiter = agent();
        var wait = waiter.start(mutex::lock).blocked();
        eventually(() -> waiter.ownerSeen() != null);
        Guard<Integer> detached = guard.detach();
        assertThat(waiter.ownerSeen()).isNull();
        detached.close();
        wait.get();
    }

    @Test
    void otherLocksRefuseToDetachAndTheGuardStaysOpen() {
        for (Lock lock : List.of(
                new ReentrantParkingLock(),
                new ParkingReadWriteLock().writeLock(),
                new StampedLock().asWriteLock(),
                new PeaceLock())) {
            try (var guard = Mutex.of(0, lock).lock()) {
                assertThatThrownBy(guard::detach).isInstanceOf(UnsupportedOperationException.class);
                assertThat(guard.get()).isZero();
            }
        }
    }

    @ParameterizedTest
    @MethodSource("parking")
    void bumpLetsTheFirstWaiterIn(Mutex<Integer> mutex) {
        try (var guard = mutex.lock()) {
            guard.bump();
            agent().start(() -> mutex.update(value -> value + 1)).blocked();
            long start = System.nanoTime();
            guard.bump();
            assertThat(guard.get() == 1 || System.nanoTime() - start >= 10_000_000)
                    .as("it was served, or its turn lapsed")
                    .isTrue();
            assertThatThrownBy(() -> agent().run(guard::bump)).isInstanceOf(IllegalMonitorStateException.class);
        }
    }

    @Test
    void bumpIsRefusedWhereItCouldNotLetGo() {
        Mutex<Integer> mutex = Mutex.of(0, new ReentrantParkingLock());
        try (var outer = mutex.lock()) {
            assertThatIllegalStateException().isThrownBy(() -> NonBlocking.run(outer::bump));
            try (var inner = mutex.lock()) {
                assertThatIllegalStateException().isThrownBy(inner::bump);
            }
        }
    }
}
