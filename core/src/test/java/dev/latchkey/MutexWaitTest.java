package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.NullSource;

/** {@code lockWhen} and {@code await}. */
@ParameterizedClass
@NullSource // The mutex's own lock.
@EnumSource(LockKind.class)
@SuppressWarnings("MustBeClosedChecker")
class MutexWaitTest extends ConcurrentTest {
    private final LockKind kind;
    private final Lock lock;
    private final Mutex<Integer> mutex;

    MutexWaitTest(LockKind kind) {
        this.kind = kind == null ? LockKind.PARKING : kind;
        this.lock = this.kind.create();
        this.mutex = kind == null ? Mutex.of(0) : Mutex.of(0, lock);
    }

    private int takeWhen(Predicate<Integer> predicate) throws InterruptedException {
        try (var guard = mutex.lockWhen(predicate)) {
            int seen = guard.get();
            guard.set(seen - 1);
            return seen;
        }
    }

    @Test
    void releaseWakesOnlyAWaiterWhosePredicateIsTrue() {
        var forTen = agent().ask(() -> takeWhen(n -> n == 10)).blocked();
        var forFive = agent().ask(() -> takeWhen(n -> n == 5)).blocked();
        mutex.update(n -> 5);
        assertThat(forFive.get()).isEqualTo(5);
        forTen.blocked();
        mutex.update(n -> 10);
        assertThat(forTen.get()).isEqualTo(10);
        assertThat(mutex.backing().watchers().isEmpty()).isTrue();
    }

    @Test
    void oneReleaseServesEverySatisfiableWaiterOldestFirst() {
        var waits = IntStream.range(0, 4)
                .mapToObj(i -> agent().ask(() -> takeWhen(n -> n > 0)).blocked())
                .toList();
        mutex.update(n -> 4);
        assertThat(waits).map(Agent.Pending::get).containsExactly(4, 3, 2, 1);
    }

    @Test
    void predicateThatThrowsFailsOnlyItsOwnWaiter() {
        RuntimeException failure = new ArithmeticException();
        AtomicBoolean once = new AtomicBoolean(true);
        var failing = agent().ask(() -> takeWhen(n -> {
                    if (n == 1 && once.getAndSet(false)) {
                        throw failure;
                    }
                    return false;
                }))
                .blocked();
        var sound = agent().ask(() -> takeWhen(n -> n == 1)).blocked();
        mutex.update(n -> 1);
        assertThatThrownBy(failing::get).isSameAs(failure);
        assertThat(sound.get()).isEqualTo(1);
        assertThatThrownBy(() -> takeWhen(n -> 1 / n > 0)).isInstanceOf(ArithmeticException.class);
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void timedFormGivesUpAndLeavesNoTrace() throws Exception {
        assertThat(mutex.lockWhen(n -> n > 0, BRIEF)).isNull();
        for (Duration none : NO_TIME) {
            assertThat(mutex.lockWhen(n -> n > 0, none)).isNull();
            mutex.lockWhen(n -> n == 0, none).close();
        }
        assertThat(mutex.backing().watchers().isEmpty()).isTrue();
        assertThat(mutex.isLocked()).isFalse();
        var wait = agent().ask(() -> mutex.lockWhen(n -> n > 0, LONGEST)).blocked();
        mutex.update(n -> 1);
        assertThat(wait.get()).isNotNull();
        assertThat(mutex.lockWhen(n -> true, BRIEF)).isNull();
    }

    @Test
    void interruptEndsLockWhenEvenWhileAnotherHoldsTheLock() {
        Agent waiter = agent();
        var wait = waiter.ask(() -> takeWhen(n -> false)).blocked();
        try (var guard = mutex.lock()) {
            waiter.interrupt();
            assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
            assertThat(guard.get()).isZero();
            assertThat(mutex.backing().watchers().isEmpty()).isTrue();
        }
    }

    @Test
    void chosenWaiterThatGivesUpPassesTheWakeUpOn() {
        assumeTrue(kind.is("reentrant"));
        Agent first = agent();
        var quitter = first.ask(() -> takeWhen(n -> n > 0)).blocked();
        var second = agent().ask(() -> takeWhen(n -> n > 0)).blocked();
        lock.lock(); // Outside the mutex, so that this hold's release tests no predicate.
        mutex.update(n -> 1);
        first.interrupt();
        assertThatThrownBy(quitter::get).isInstanceOf(InterruptedException.class);
        lock.unlock();
        assertThat(second.get()).isEqualTo(1);
    }

    @Test
    void chosenWaiterThatGivesUpCostsOnePass() {
        assumeTrue(kind.is("reentrant"));
        AtomicInteger tests = new AtomicInteger();
        Agent first = agent();
        var quitter = first.ask(() -> takeWhen(n -> n == 1)).blocked();
        int others = 20;
        for (int i = 0; i < others; i++) {
            agent().ask(() -> takeWhen(n -> n == 1 && tests.incrementAndGet() < 0))
                    .blocked();
        }
        var last = agent().ask(() -> takeWhen(n -> n == 1)).blocked();
        lock.lock();
        mutex.update(n -> 1);
        first.interrupt();
        eventually(quitter::isDone);
        lock.unlock();
        assertThat(last.get()).isOne();
        assertThat(tests.get()).as("one pass, and at most a few retests each").isBetween(others, 4 * others);
    }

    @Test
    void guardThatNeverReachedTheValueStillHasPredicatesTested() {
        AtomicBoolean closing = new AtomicBoolean();
        AtomicReference<Thread> tester = new AtomicReference<>();
        var wait = agent().ask(() ->
                        takeWhen(n -> closing.get() && (tester.compareAndSet(null, Thread.currentThread()) || n == 0)))
                .blocked();
        try (var guard = mutex.lock()) {
            closing.set(guard != null);
        }
        assertThat(tester).hasValue(Thread.currentThread());
        wait.get();
    }

    @Test
    void predicatesNeverSeeAnUnfinishedSection() {
        List<Integer> seen = new CopyOnWriteArrayList<>();
        var wait = agent().ask(() -> takeWhen(n -> seen.add(n) && n == 2)).blocked();
        try (var guard = mutex.lock()) {
            guard.set(1);
            assertThatThrownBy(() -> agent().run(guard::close)).isInstanceOf(IllegalMonitorStateException.class);
            if (kind.is("reentrant")) {
                mutex.run(n -> {});
            }
            guard.set(2);
        }
        assertThat(wait.get()).isEqualTo(2);
        assertThat(seen).doesNotContain(1);
    }

    @Test
    void awaitHoldsTheLockAgainOnEveryWayOut() {
        Agent waiter = agent();
        var guard = waiter.call(mutex::lock);
        assertThat(waiter.call(() -> guard.await(n -> n == 0, Duration.ZERO))).isTrue();
        assertThat(waiter.call(() -> guard.await(n -> n > 0, Duration.ZERO))).isFalse();
        assertThat(waiter.call(() -> guard.await(n -> n > 0, BRIEF))).isFalse();
        assertThat(mutex.tryLock()).isNull();

        var interrupted = waiter.start(() -> guard.await(n -> false)).blocked();
        waiter.interrupt();
        assertThatThrownBy(interrupted::get).isInstanceOf(InterruptedException.class);
        assertThat(mutex.tryLock()).isNull();

        var thrown = waiter.start(() -> guard.await(n -> 1 / (n - 1) > 0)).blocked();
        mutex.update(n -> 1);
        assertThatThrownBy(thrown::get).isInstanceOf(ArithmeticException.class);
        assertThat(mutex.tryLock()).isNull();

        var satisfied = waiter.ask(() -> guard.await(n -> n == 2, LONGEST)).blocked();
        assertThat(guard).hasToString("Guard[suspended]");
        mutex.update(n -> 2);
        assertThat(satisfied.get()).isTrue();
        assertThat(waiter.call(guard::get)).isEqualTo(2);
        waiter.run(guard::close);
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void unlockedAndAwaitWakeOtherWaiters() throws Exception {
        var first = agent().ask(() -> takeWhen(n -> n == 1)).blocked();
        var second = agent().ask(() -> takeWhen(n -> n == 5)).blocked();
        try (var guard = mutex.lock()) {
            guard.set(1);
            guard.unlocked(first::get);
            guard.set(5);
            guard.await(n -> n == 4);
        }
        assertThat(second.get()).isEqualTo(5);
    }

    @Test
    void forceUnlockWakesWaiters() {
        assumeTrue(kind.is("raw"));
        var wait = agent().ask(() -> takeWhen(n -> n == 1)).blocked();
        agent().run(() -> mutex.lock().set(1));
        mutex.forceUnlock();
        assertThat(wait.get()).isEqualTo(1);
    }

    @Test
    void waitingUnderAnOuterHoldIsRefused() {
        try (var outer = mutex.lock()) {
            assertThatIllegalStateException().isThrownBy(() -> mutex.lockWhen(n -> true));
            if (kind.is("reentrant")) {
                try (var inner = mutex.lock()) {
                    assertThatIllegalStateException().isThrownBy(() -> inner.await(n -> true));
                    assertThatIllegalStateException().isThrownBy(() -> inner.unlocked(() -> {}));
                }
                lock.lock();
                assertThatIllegalStateException().isThrownBy(() -> outer.unlocked(() -> {}));
                lock.unlock();
            }
            assertThat(outer.get()).isZero();
        }
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    @Tag("volume")
    void producersAndConsumersLoseNoWakeUp() throws Exception {
        inParallel(6, worker -> {
            for (int i = 0; i < 300; i++) {
                try (var guard = mutex.lockWhen(n -> worker % 2 == 0 ? n < 2 : n > 0)) {
                    guard.set(guard.get() + (worker % 2 == 0 ? 1 : -1));
                    assertThat(guard.get()).isBetween(0, 2);
                }
            }
        });
        assertThat(mutex.unguarded()).isZero();
    }
}
