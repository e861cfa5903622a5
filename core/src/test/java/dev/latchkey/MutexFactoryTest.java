package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.Objects;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.api.Test;

/** The default mutex, and mutexes over locks that know less than ours. */
@SuppressWarnings("MustBeClosedChecker")
class MutexFactoryTest extends ConcurrentTest {
    @Test
    void defaultHoldsNullInThirtyTwoBytes() {
        Mutex<String> mutex = Mutex.of(null);
        assertThat(footprint(mutex)).isLessThanOrEqualTo(32);
        assertThat(mutex.<Boolean, RuntimeException>with(Objects::isNull)).isTrue();
        assertThat(mutex).hasToString("Mutex[ParkingLock[unlocked]]");
    }

    @Test
    void nullArgumentsAreNamedAndLockNothing() {
        Mutex<Integer> mutex = Mutex.of(0);
        assertThatNullPointerException().isThrownBy(() -> Mutex.of(0, null)).withMessage("lock");
        assertThatNullPointerException().isThrownBy(() -> mutex.with(null)).withMessage("function");
        assertThatNullPointerException().isThrownBy(() -> mutex.run(null)).withMessage("action");
        assertThatNullPointerException()
                .isThrownBy(() -> mutex.tryWith(n -> n, null))
                .withMessage("ifBusy");
        assertThatNullPointerException().isThrownBy(() -> mutex.lockWhen(null)).withMessage("predicate");
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void lockWithoutOwnersOrConditionsKeepsItsBehaviourAndCanWait() {
        Mutex<Integer> mutex = Mutex.of(0, new StampedLock().asWriteLock());
        Agent waiter = agent();
        var wait = waiter.ask(() -> mutex.lockWhen(n -> n == 1)).blocked();
        var guard = mutex.lock();
        assertThat(mutex.isLocked()).isTrue();
        guard.set(1);
        agent().run(guard::close);
        waiter.run(wait.get()::close);
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void rwLockOverALockThatCannotDowngradeSaysSoAndKeepsTheWrite() {
        RwLock<Integer> lock = RwLock.of(0, new StampedLock().asReadWriteLock());
        try (var edit = lock.write()) {
            assertThatThrownBy(edit::downgrade).isInstanceOf(UnsupportedOperationException.class);
            edit.set(1);
        }
        assertThat(lock.<Integer, RuntimeException>withRead(n -> n)).isEqualTo(1);
        assertThatNullPointerException().isThrownBy(() -> RwLock.of(0, null)).withMessage("lock");
    }

    @Test
    void forceUnlockOfTheRawLockLeavesNoPhantomHold() {
        ReentrantParkingLock lock = new ReentrantParkingLock();
        Mutex<Integer> mutex = Mutex.of(0, lock);
        mutex.lock().set(1);
        lock.forceUnlock();
        try (var guard = mutex.lock()) {
            guard.unlocked(() -> assertThat(mutex.isLocked()).isFalse());
        }
    }

    @Test
    void replaceWaitsAndReturnsTheOldValue() {
        Mutex<String> mutex = Mutex.of("first");
        Agent.Pending<String> old;
        try (var guard = mutex.lock()) {
            old = agent().ask(() -> mutex.replace("third")).blocked();
            guard.set("second");
        }
        assertThat(old.get()).isEqualTo("second");
        assertThat(mutex.unguarded()).isEqualTo("third");
    }
}
