package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openjdk.jol.info.ClassLayout;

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
    void paddedWordHasALineToItself() {
        var layout = ClassLayout.parseInstance(Mutex.padded(0).backing());
        var word = layout.fields().stream()
                .filter(field -> field.name().equals("word"))
                .findAny()
                .orElseThrow();
        assertThat(word.offset()).isGreaterThanOrEqualTo(256);
        assertThat(layout.instanceSize() - word.offset()).isGreaterThanOrEqualTo(256);
    }

    /** A release that trusts its guard must still notice that the hold was ended by force. */
    @Test
    void guardWhoseHoldWasForcedReleasesNobodyElse() {
        for (Mutex<Integer> mutex : List.of(Mutex.of(0), Mutex.padded(0))) {
            var stale = mutex.lock();
            mutex.forceUnlock();
            Agent next = agent();
            var guard = next.call(mutex::lock);
            assertThatThrownBy(stale::close).isInstanceOf(IllegalMonitorStateException.class);
            assertThat(mutex.isLocked()).isTrue();
            var wait = agent().ask(() -> mutex.lockWhen(n -> n == 1)).blocked();
            next.run(() -> guard.set(1)).run(guard::close);
            assertThat(wait.get()).isNotNull();
        }
    }

    /** The JDK's locks can overflow after they have released. */
    @Test
    @SuppressWarnings("serial")
    void foreignUnlockThatOverflowsIsNotRepeated() throws Exception {
        AtomicBoolean overflows = new AtomicBoolean();
        ReentrantLock lock = new ReentrantLock() {
            @Override
            public void unlock() {
                super.unlock();
                if (overflows.getAndSet(false)) {
                    throw new StackOverflowError();
                }
            }
        };
        for (boolean watched : new boolean[] {false, true}) {
            Mutex<Integer> mutex = Mutex.of(0, lock);
            assertThat(mutex.lockWhen(n -> !watched, Duration.ZERO) == null).isEqualTo(watched);
            lock.lock();
            int holds = lock.getHoldCount();
            assertThatThrownBy(() -> mutex.run(n -> overflows.set(true))).isInstanceOf(StackOverflowError.class);
            assertThat(lock.getHoldCount()).isEqualTo(holds);
            IntStream.range(0, holds).forEach(hold -> lock.unlock());
        }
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
