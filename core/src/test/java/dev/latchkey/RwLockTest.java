package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.ReadWriteKind;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(ReadWriteKind.class)
@SuppressWarnings({"MustBeClosedChecker", "try"})
class RwLockTest extends ConcurrentTest {
    private final ReadWriteKind kind;
    private final RwLock<Integer> lock;

    RwLockTest(ReadWriteKind kind) {
        this.kind = kind;
        this.lock = RwLock.of(0, kind.create());
    }

    private boolean othersCan(Callable<? extends ReadGuard<Integer>> attempt) {
        return agent().call(() -> {
            try (var guard = attempt.call()) {
                return guard != null;
            }
        });
    }

    @AfterEach
    void endsFree() {
        try (var guard = lock.tryWrite()) {
            assertThat(guard).isNotNull();
        }
    }

    @Test
    void everyFormOfReadSharesAndEveryFormOfWriteExcludes() throws Exception {
        for (var form : List.<Callable<ReadGuard<Integer>>>of(
                lock::read, lock::readInterruptibly, lock::tryRead, () -> lock.tryRead(LONGEST))) {
            ReadGuard<Integer> guard = form.call();
            assertThat(othersCan(lock::tryRead)).isTrue();
            assertThat(othersCan(lock::tryWrite)).isFalse();
            assertThat(othersCan(() -> lock.tryWrite(BRIEF))).isFalse();
            guard.close();
            guard.close();
            assertThatIllegalStateException().isThrownBy(guard::get);
        }
        for (var form : List.<Callable<WriteGuard<Integer>>>of(
                lock::write, lock::writeInterruptibly, lock::tryWrite, () -> lock.tryWrite(LONGEST))) {
            WriteGuard<Integer> guard = form.call();
            guard.set(guard.get() + 1);
            assertThat(othersCan(lock::tryRead)).isFalse();
            assertThat(othersCan(() -> lock.tryRead(BRIEF))).isFalse();
            guard.close();
            guard.close();
            assertThatIllegalStateException().isThrownBy(() -> guard.set(0));
        }
        assertThat(lock.unguarded()).isEqualTo(4);
    }

    @Test
    void lambdasHoldTheirModeAndReleaseOnAThrow() {
        lock.runRead(n -> assertThat(othersCan(lock::tryRead) && !othersCan(lock::tryWrite))
                .isTrue());
        lock.runWrite(n -> assertThat(othersCan(lock::tryRead)).isFalse());
        assertThat(lock.update(n -> othersCan(lock::tryRead) ? -1 : n + 1)).isEqualTo(1);
        assertThat(lock.<Boolean, RuntimeException>withRead(n -> n == 1 && !othersCan(lock::tryWrite)))
                .isTrue();
        assertThat(lock.<Boolean, RuntimeException>withWrite(n -> n == 1 && !othersCan(lock::tryRead)))
                .isTrue();
        ThrowingFunction<Integer, Integer, IOException> failing = n -> {
            throw new IOException();
        };
        for (var form : List.<ThrowingRunnable<IOException>>of(
                () -> lock.withRead(failing),
                () -> lock.withWrite(failing),
                () -> lock.runRead(failing::apply),
                () -> lock.runWrite(failing::apply),
                () -> lock.update(failing))) {
            assertThatThrownBy(form::run).isInstanceOf(IOException.class);
            assertThat(othersCan(lock::tryWrite)).isTrue();
        }
        assertThat(lock.unguarded()).isEqualTo(1);
    }

    @Test
    void downgradeLetsReadersInButNoWriter() {
        try (var edit = lock.write()) {
            var writing = agent().start(() -> lock.update(n -> 2)).blocked();
            edit.set(1);
            assertThatThrownBy(() -> agent().call(edit::downgrade)).isInstanceOf(IllegalMonitorStateException.class);
            try (var look = edit.downgrade()) {
                assertThatIllegalStateException().isThrownBy(edit::get);
                writing.blocked();
                assertThat(look).hasToString("Guard[1]");
            }
            writing.get();
        }
    }

    @Test
    void closedGuardCannotDowngradeALaterHold() {
        WriteGuard<Integer> stale = lock.write();
        stale.close();
        try (var later = lock.write()) {
            assertThatIllegalStateException().isThrownBy(stale::downgrade);
        }
        assumeTrue(kind.is("upgradeable"));
        UpgradeableGuard<Integer> staleLook = lock.upgradeableRead();
        staleLook.close();
        try (var later = lock.upgradeableRead()) {
            assertThatIllegalStateException().isThrownBy(staleLook::downgrade);
        }
    }

    @Test
    void downgradeOfAHoldReleasedBehindTheGuardTakesNothing() {
        WriteGuard<Integer> edit = lock.write();
        lock.lock().writeLock().unlock();
        assertThatThrownBy(edit::downgrade).isInstanceOf(IllegalMonitorStateException.class);
        assertThat(othersCan(lock::tryWrite)).isTrue();
    }

    @Test
    void upgradeGoesBackToUpgradeableAndLocksItsParentMeanwhile() throws Exception {
        if (!kind.is("upgradeable")) {
            assertThatThrownBy(lock::upgradeableRead).isInstanceOf(UnsupportedOperationException.class);
            return;
        }
        try (var look = lock.upgradeableRead()) {
            for (var form : List.<Callable<WriteGuard<Integer>>>of(
                    look::upgrade, look::tryUpgrade, () -> look.tryUpgrade(LONGEST))) {
                assertThatThrownBy(() -> agent().call(form)).isInstanceOf(IllegalMonitorStateException.class);
                try (var edit = form.call()) {
                    edit.set(look.get() + 1);
                    assertThat(othersCan(lock::tryRead)).isFalse();
                    for (Agent.Step step :
                            List.<Agent.Step>of(look::close, look::upgrade, look::downgrade, edit::downgrade)) {
                        assertThatIllegalStateException().isThrownBy(step::run);
                    }
                }
                assertThat(othersCan(lock::tryRead)).isTrue();
                assertThat(othersCan(lock::tryUpgradeableRead)).isFalse();
            }
            assertThat(othersCan(() -> lock.tryUpgradeableRead(BRIEF))).isFalse();
            assertThat(look.get()).isEqualTo(3);
        }
    }

    @Test
    void failedUpgradeChangesNothingAndDowngradeFreesTheRightToUpgrade() throws Exception {
        assumeTrue(kind.is("upgradeable"));
        Agent reader = agent();
        var reading = reader.call(lock::read);
        var look = lock.upgradeableReadInterruptibly();
        assertThat(look.tryUpgrade()).isNull();
        assertThat(look.tryUpgrade(BRIEF)).isNull();
        reader.run(reading::close);
        try (var plain = look.downgrade()) {
            assertThatIllegalStateException().isThrownBy(look::upgrade);
            assertThat(othersCan(lock::tryUpgradeableRead)).isTrue();
            assertThat(othersCan(() -> lock.tryUpgradeableRead(LONGEST))).isTrue();
            assertThat(othersCan(lock::tryWrite)).isFalse();
            assertThat(plain.get()).isZero();
        }
    }

    @Test
    void closedUpgradeableGuardIsDead() {
        assumeTrue(kind.is("upgradeable"));
        var look = lock.upgradeableRead();
        look.close();
        look.close();
        assertThatIllegalStateException().isThrownBy(look::get);
    }

    @Test
    void readGuardCannotBeClosedByAnotherReader() {
        assumeTrue(kind.is("upgradeable") && kind.is("reentrant"));
        try (var guard = lock.read()) {
            assertThatThrownBy(() -> agent().run(() -> lock.runRead(n -> guard.close())))
                    .isInstanceOf(IllegalMonitorStateException.class);
            assertThat(guard.get()).isZero();
        }
    }

    @Test
    void replaceReturnsTheOldValue() {
        assertThat(lock.replace(1)).isZero();
        assertThat(lock.unguarded()).isOne();
    }
}
