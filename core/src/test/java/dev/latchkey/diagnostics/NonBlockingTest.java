package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.Busy;
import dev.latchkey.FillState;
import dev.latchkey.Lazy;
import dev.latchkey.Mutex;
import dev.latchkey.Once;
import dev.latchkey.OptionLock;
import dev.latchkey.RwLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.RawLock;
import dev.latchkey.outcome.Outcome;
import dev.latchkey.relax.Relax;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import dev.latchkey.testing.ReadWriteKind;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.Task;
import dev.latchkey.thread.WaitGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs with checks on and off. */
@SuppressWarnings({"MustBeClosedChecker", "WaitNotInLoop"})
class NonBlockingTest extends ConcurrentTest {
    private static void assertRefused(Agent.Step... steps) {
        for (Agent.Step step : steps) {
            assertThatIllegalStateException()
                    .isThrownBy(() -> NonBlocking.run(step::run))
                    .withMessageContaining("NonBlocking");
        }
    }

    /** For calls that could wait, but need not now. */
    private static void assertRefusedOnlyWithChecks(Agent.Step... steps) throws Exception {
        for (Agent.Step step : steps) {
            if (Checks.enabled()) {
                assertRefused(step);
            } else {
                NonBlocking.run(step::run);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void mutexOverAnyLock(LockKind kind) throws Exception {
        Mutex<Integer> mutex = Mutex.of(0, kind.create());
        Agent.Step[] forms = {
            () -> mutex.lock().close(),
            () -> mutex.lockInterruptibly().close(),
            () -> mutex.tryLock(LONGEST).close(),
            () -> mutex.lockWhen(n -> true).close(),
            () -> mutex.update(n -> n)
        };
        assertRefusedOnlyWithChecks(forms);
        assertRefused(() -> mutex.lockWhen(n -> false));
        NonBlocking.run(() -> mutex.tryLock(Duration.ZERO).close());

        var guard = NonBlocking.with(() -> Optional.of(mutex.tryLock())).get();
        var waiting = agent().start(() -> mutex.update(n -> 1)).blocked();
        agent().run(() -> assertRefused(forms));
        assertRefusedOnlyWithChecks(() -> guard.await(n -> true));
        assertRefused(() -> guard.await(n -> false), () -> guard.unlocked(() -> {}));
        waiting.blocked();
        assertThat(guard.get()).isZero();
        NonBlocking.run(guard::close);
        waiting.get();
    }

    @ParameterizedTest
    @MethodSource("dev.latchkey.testing.LockKind#raw")
    void conditionIsRefusedBeforeItReleases(LockKind kind) {
        RawLock lock = (RawLock) kind.create();
        Condition condition = lock.newCondition();
        lock.lock();
        assertRefused(condition::await, condition::awaitUninterruptibly, () -> condition.awaitNanos(0));
        NonBlocking.run(condition::signalAll);
        assertThat(lock.isHeldByCurrentThread()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void rwLockOverAnyLock(ReadWriteKind kind) throws Exception {
        RwLock<Integer> lock = RwLock.of(0, kind.create());
        List<Agent.Step> forms = new ArrayList<>(List.of(
                () -> lock.read().close(),
                () -> lock.readInterruptibly().close(),
                () -> lock.tryRead(LONGEST).close(),
                () -> lock.write().close(),
                () -> lock.writeInterruptibly().close(),
                () -> lock.tryWrite(LONGEST).close()));
        if (kind.is("upgradeable")) {
            forms.add(() -> lock.upgradeableRead().close());
            try (var look = lock.upgradeableRead()) {
                assertRefusedOnlyWithChecks(() -> look.upgrade().close());
            }
        }
        assertRefusedOnlyWithChecks(forms.toArray(Agent.Step[]::new));
        var edit = lock.write();
        agent().run(() -> assertRefused(forms.toArray(Agent.Step[]::new)));
        NonBlocking.run(() -> edit.downgrade().close());
        assertThat(lock.update(n -> n + 1)).isEqualTo(1);
    }

    @Test
    void pendingInterruptComesFirstOverAForeignLock() {
        Mutex<Integer> mutex = Mutex.of(0, new ReentrantLock());
        for (Agent.Step form : List.<Agent.Step>of(
                mutex::lockInterruptibly, () -> mutex.tryLock(LONGEST).close())) {
            Thread.currentThread().interrupt();
            assertThatThrownBy(() -> NonBlocking.run(form::run)).isInstanceOf(InterruptedException.class);
            assertThat(mutex.isLocked()).isFalse();
        }
    }

    @Test
    void mcsNodeIsFreeAfterARefusal() throws Exception {
        McsLock lock = new McsLock();
        McsLock.Node node = new McsLock.Node();
        assertRefusedOnlyWithChecks(() -> {
            lock.lock(node);
            lock.unlock(node);
        });
        agent().run(lock::lock);
        assertRefused(() -> lock.lock(node));
        assertThat(new McsLock().tryLock(node)).isTrue();
    }

    @Test
    void cells() throws Exception {
        OptionLock<String> slot = OptionLock.empty();
        Once<String> once = Once.empty();
        Supplier<Outcome<String, Busy, FillState>> busy = () -> Outcome.ofMistake(Busy.INSTANCE);
        assertRefused(
                slot::spinTake,
                () -> slot.spinGet(LONGEST).close(),
                once::await,
                () -> Outcome.retry(busy, Relax.LOOP, 2));
        assertRefusedOnlyWithChecks(
                () -> slot.spinLock().close(),
                Lazy.of(() -> "")::get,
                () -> Outcome.retry(slot::tryTake, Relax.LOOP, 2));
        CompletableFuture<String> value = new CompletableFuture<>();
        var initializing = agent().ask(() -> once.getOrInit(value::join)).blocked();
        assertRefused(() -> once.getOrInit(() -> ""), () -> once.set(""));
        value.complete("set");
        initializing.get();
        NonBlocking.run(() -> {
            assertThat(once.getOrInit(() -> "")).isEqualTo(once.await());
            assertThat(slot.spinTake(Duration.ZERO)).isEmpty();
            try (var guard = Mutex.peaceful(0).lock()) {
                guard.unlocked(() -> RwLock.peaceful(0).update(n -> n));
            }
        });
    }

    @Test
    void threads() throws Exception {
        Parker parker = new Parker();
        Barrier barrier = new Barrier(2);
        WaitGroup group = new WaitGroup();
        assertRefusedOnlyWithChecks(group::await, new Barrier(1)::await);
        group.add(1);
        AtomicBoolean bodyRan = new AtomicBoolean();
        assertRefused(parker::park, barrier::await, group::await, () -> Scope.run(scope -> bodyRan.set(true)));
        assertThat(bodyRan).isFalse();
        assertThat(barrier).hasToString("Barrier[0 of 2 arrived]");
        NonBlocking.run(() -> assertThat(parker.park(Duration.ZERO) || group.await(Duration.ZERO))
                .isFalse());
        NonBlocking.run(parker.unparker()::unpark);
        assertRefusedOnlyWithChecks(parker::park);
        Scope.run(scope -> {
            Task<?> task = scope.spawn(group::await);
            assertRefused(task::join);
            NonBlocking.run(group::done);
            task.join();
            assertRefusedOnlyWithChecks(task::join);
        });
    }

    @Test
    void regionsNestAndEndOnAThrow() throws Exception {
        Parker parker = new Parker();
        assertRefused(() -> {
            NonBlocking.run(() -> {});
            NonBlocking.with(() -> "");
            parker.park(BRIEF);
        });
        assertThatIllegalStateException().isThrownBy(() -> NonBlocking.with(() -> parker.park(LONGEST)));
        assertThat(parker.park(BRIEF)).isFalse();
    }
}
