package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.diagnostics.Checks;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs in a JVM with checks on, and in one with checks off. */
@SuppressWarnings("MustBeClosedChecker")
class PeaceLockTest extends ConcurrentTest {
    private final Mutex<Integer> mutex = Mutex.peaceful(0);
    private final RwLock<Integer> shared = RwLock.peaceful(0);

    private Object holdingSite() {
        return mutex.lock();
    }

    private Object clashingSite() {
        return mutex.lock();
    }

    @Test
    void conflictNamesBothThreadsAndBothCallSites() {
        assumeTrue(Checks.enabled());
        agent().call(this::holdingSite);
        assertThatThrownBy(() -> agent().call(this::clashingSite))
                .isInstanceOf(ConcurrentModificationException.class)
                .hasMessageMatching(
                        ".*agent-1 at .*clashingSite\\(PeaceLockTest.java:\\d+\\).*agent-0 at .*holdingSite.*");
        for (Agent.Step form : List.<Agent.Step>of(
                mutex::lockInterruptibly,
                () -> mutex.tryLock().close(),
                () -> mutex.tryLock(BRIEF).close())) {
            assertThatThrownBy(form::run).isInstanceOf(ConcurrentModificationException.class);
        }
        assertThat(mutex.isLocked()).isTrue();
        assertThat(mutex.toString()).contains("locked by agent-0");
        mutex.forceUnlock();
        assertThat(mutex.update(n -> n + 1)).isEqualTo(1);
        assertThatThrownBy(new PeaceLock()::unlock).isInstanceOf(IllegalMonitorStateException.class);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 0, true, true", "0, 1, false, false", "0, 2, true, true",
        "1, 0, false, true", "1, 1, false, false", "1, 2, false, true",
        "2, 0, true, true", "2, 1, false, true", "2, 2, false, false"
    })
    void modesOverlapAsOnARealLock(int held, int wanted, boolean otherThreadMay, boolean sameThreadMay) {
        PeaceReadWriteLock lock = new PeaceReadWriteLock();
        List<Lock> views = List.of(lock.readLock(), lock.writeLock(), lock.upgradeLock());
        Agent holder = agent().run(views.get(held)::lock);
        String before = lock.toString();
        Map.of(holder, sameThreadMay, agent(), otherThreadMay).forEach((agent, may) -> {
            if (may || !Checks.enabled()) {
                agent.run(views.get(wanted)::lock).run(views.get(wanted)::unlock);
            } else {
                assertThatThrownBy(() -> agent.run(views.get(wanted)::lock))
                        .isInstanceOf(ConcurrentModificationException.class)
                        .hasMessageContainingAll("agent-0", agent.thread().getName());
            }
            assertThat(lock).hasToString(before);
        });
        holder.run(views.get(held)::unlock);
        assertThat(lock)
                .hasToString(Checks.enabled() ? "PeaceReadWriteLock[unlocked]" : "PeaceReadWriteLock[unchecked]");
    }

    @Test
    void raisesNoFalseAlarmForReadersToStringOrAHandOver() throws Exception {
        inParallel(4, worker -> {
            for (int i = 0; i < 500; i++) {
                if (worker == 0) {
                    mutex.update(n -> n + 1);
                }
                shared.runRead(n -> assertThat(mutex.toString() + shared).contains("Peace"));
            }
        });
        agent().run(mutex.lock()::close).run(shared.read()::close).run(() -> shared.update(n -> n + 1));
        assertThat(mutex.update(n -> n + shared.<Integer, RuntimeException>withRead(one -> one)))
                .isEqualTo(501);
    }

    @Test
    void upgraderMayWriteOverItsOwnReadOnceOtherReadersHaveLeft() {
        try (var read = shared.read();
                var look = shared.upgradeableRead()) {
            agent().run(() -> shared.runRead(n -> {}));
            try (var edit = look.upgrade()) {
                edit.set(1);
            }
            assertThat(read.get()).isEqualTo(1);
        }
    }

    @Test
    void guardsUpgradeDowngradeAndLetGo() {
        try (var look = shared.upgradeableRead();
                var edit = look.upgrade()) {
            edit.set(1);
        }
        try (var look = shared.write().downgrade();
                var guard = mutex.lock()) {
            guard.unlocked(() -> mutex.update(n -> look.get()));
            assertThat(guard.get()).isEqualTo(1);
        }
    }

    @Test
    void withChecksOnItKnowsItsHolders() {
        assumeTrue(Checks.enabled());
        PeaceLock lock = new PeaceLock();
        assertThat(lock.isHeldByCurrentThread()).isFalse();
        assertThat(lock.tryLock(BRIEF)).isTrue();
        assertThat(lock.isHeldByCurrentThread()).isTrue();
        assertThat(agent().call(lock::isHeldByCurrentThread)).isFalse();

        PeaceReadWriteLock modes = new PeaceReadWriteLock();
        agent().run(modes.readLock()::lock);
        Agent upgrader = agent().run(modes.upgradeLock()::lock);
        assertThat(upgrader.call(modes::toString)).isEqualTo("PeaceReadWriteLock[upgrade-locked by agent-2, 1 read]");
        assertThatThrownBy(modes.writeLock()::unlock).hasMessageContaining("the write lock");
    }

    @Test
    void withChecksOffItDoesNothing() throws Exception {
        assumeFalse(Checks.enabled());
        PeaceLock lock = new PeaceLock();
        lock.lock();
        assertThat(lock.tryLock() && lock.tryLock(BRIEF) && agent().<Boolean>call(lock::tryLock))
                .isTrue();
        assertThat(lock.isLocked() || lock.isHeldByCurrentThread()).isFalse();
        try (var first = mutex.lock();
                var second = mutex.tryLock()) {
            assertThat(second.get()).isEqualTo(first.get());
        }
    }

    @Test
    void cannotWait() {
        try (var guard = mutex.lock()) {
            for (Agent.Step form : List.<Agent.Step>of(
                    () -> guard.await(n -> true),
                    () -> mutex.lockWhen(n -> true),
                    new PeaceLock()::newCondition,
                    new PeaceReadWriteLock().writeLock()::newCondition)) {
                assertThatThrownBy(form::run).isInstanceOf(UnsupportedOperationException.class);
            }
        }
    }
}
