package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.NullSource;

@ParameterizedClass
@NullSource // The mutex's own lock.
@EnumSource(LockKind.class)
@SuppressWarnings("MustBeClosedChecker")
class MutexTest extends ConcurrentTest {
    private final LockKind kind;
    private final Mutex<Integer> mutex;

    MutexTest(LockKind kind) {
        this.kind = kind == null ? LockKind.PARKING : kind;
        this.mutex = kind == null ? Mutex.of(0) : Mutex.of(0, kind.create());
    }

    @Test
    @Tag("volume")
    void guardsAndLambdasExcludeEachOther() throws Exception {
        inParallel(4, worker -> {
            for (int i = 0; i < 1_000; i++) {
                try (var guard = worker % 2 == 0 ? mutex.lock() : mutex.lockInterruptibly()) {
                    guard.set(guard.get() + 1);
                }
                mutex.update(n -> n + 1);
            }
        });
        assertThat(mutex.unguarded()).isEqualTo(8_000);
    }

    @Test
    void closedGuardIsDeadAndNeverReleasesALaterHolder() {
        MutexGuard<Integer> stale = mutex.lock();
        assertThat(stale).hasToString("Guard[0]");
        stale.close();
        try (var later = mutex.lock()) {
            stale.close();
            assertThat(mutex.isLocked()).isTrue();
            assertThatIllegalStateException().isThrownBy(stale::get).withMessageContaining("closed");
            assertThatIllegalStateException().isThrownBy(() -> stale.set(1));
            assertThatIllegalStateException().isThrownBy(() -> stale.await(n -> true));
            assertThatIllegalStateException().isThrownBy(() -> stale.unlocked(() -> {}));
            assertThat(stale).hasToString("Guard[closed]");
            assertThat(later.get()).isZero();
        }
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void foreignCloseThrowsAndLeavesTheGuardOpen() {
        try (var guard = mutex.lock()) {
            for (Agent.Step step :
                    List.<Agent.Step>of(guard::close, () -> guard.unlocked(() -> {}), () -> guard.await(n -> false))) {
                assertThatThrownBy(() -> agent().run(step)).isInstanceOf(IllegalMonitorStateException.class);
            }
            assertThat(guard.get()).isZero();
            assertThat(mutex.isLocked()).isTrue();
        }
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void triesReportABusyLock() throws Exception {
        Agent holder = agent();
        var held = holder.call(mutex::lock);
        assertThat(mutex.tryLock()).isNull();
        assertThat(mutex.tryLock(BRIEF)).isNull();
        assertThat(mutex.tryRun(n -> assertThat(n).isNull())).isFalse();
        assertThat(mutex.<String, RuntimeException>tryWith(n -> "free", () -> "busy"))
                .isEqualTo("busy");
        holder.run(held::close);
        try (var guard = mutex.tryLock()) {
            guard.set(1);
        }
        try (var guard = mutex.tryLock(LONGEST)) {
            guard.set(guard.get() + 1);
        }
        List<Integer> seen = new ArrayList<>();
        assertThat(mutex.tryRun(seen::add)).isTrue();
        mutex.run(seen::add);
        seen.add(mutex.tryWith(n -> n + 1, () -> -1));
        seen.add(mutex.with(n -> n + 2));
        seen.add(mutex.update(n -> n + 3));
        assertThat(seen).containsExactly(2, 2, 3, 4, 5);
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void lambdasReleaseOnAThrowAndLetItThrough() {
        IOException failure = new IOException();
        ThrowingFunction<Integer, Integer, IOException> failing = n -> {
            throw failure;
        };
        for (ThrowingRunnable<IOException> form : List.<ThrowingRunnable<IOException>>of(
                () -> mutex.with(failing),
                () -> mutex.update(failing),
                () -> mutex.run(failing::apply),
                () -> assertThat(mutex.tryRun(failing::apply)).isTrue(),
                () -> mutex.tryWith(failing, () -> 0))) {
            assertThatThrownBy(form::run).isSameAs(failure);
            assertThat(mutex.isLocked()).isFalse();
            assertThat(mutex.unguarded()).isZero();
        }
    }

    @Test
    void reentryIsTheRawLocks() {
        try (var outer = mutex.lock()) {
            if (kind.is("reentrant")) {
                assertThat(mutex.update(n -> n + 1)).isEqualTo(outer.get());
            } else {
                assertThatIllegalStateException().isThrownBy(mutex::lock);
                assertThat(mutex.tryLock()).isNull();
            }
            assertThat(mutex.isLocked()).isTrue();
        }
        assertThat(mutex.isLocked()).isFalse();
    }

    @Test
    void unlockedLetsOthersInAndHoldsTheLockAgainAfterAThrow() {
        try (var guard = mutex.lock()) {
            assertThatThrownBy(() -> guard.unlocked(() -> {
                        agent().run(() -> mutex.update(n -> 7));
                        assertThatIllegalStateException().isThrownBy(guard::get).withMessageContaining("let go");
                        assertThatIllegalStateException().isThrownBy(guard::close);
                        throw new IOException();
                    }))
                    .isInstanceOf(IOException.class);
            assertThat(guard.get()).isEqualTo(7);
            assertThat(agent().<Object>call(mutex::tryLock)).isNull();
        }
    }

    @Test
    void forceUnlockFreesAnAbandonedGuardOrIsUnsupported() {
        agent().call(mutex::lock);
        if (kind.is("raw")) {
            mutex.forceUnlock();
            assertThat(mutex.update(n -> n + 1)).isEqualTo(1);
        } else {
            assertThatThrownBy(mutex::forceUnlock).isInstanceOf(UnsupportedOperationException.class);
            assertThat(mutex.isLocked()).isTrue();
        }
    }

    @Test
    void toStringShowsTheStateAndNotTheValue() {
        List<Object> value = new ArrayList<>(List.of("secret"));
        Mutex<List<Object>> selfContaining = Mutex.of(value, kind.create());
        value.add(selfContaining);
        assertThat(selfContaining.toString())
                .startsWith("Mutex[")
                .contains("[unlocked")
                .doesNotContain("secret");
        agent().call(selfContaining::lock);
        assertThat(selfContaining.toString()).contains("[locked");
    }
}
