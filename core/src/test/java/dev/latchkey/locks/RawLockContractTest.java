package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What {@link RawLock} adds to {@link Lock}. */
@ParameterizedClass
@MethodSource("dev.latchkey.testing.LockKind#raw")
class RawLockContractTest extends ConcurrentTest {
    private final LockKind kind;
    private final RawLock lock;

    RawLockContractTest(LockKind kind) {
        this.kind = kind;
        this.lock = (RawLock) kind.create();
    }

    @Test
    void knowsItsHolder() {
        assertThat(lock.isLocked()).isFalse();
        assertThat(lock.isHeldByCurrentThread()).isFalse();
        Agent holder = agent().run(lock::lock);
        assertThat(lock.isLocked()).isTrue();
        assertThat(lock.isHeldByCurrentThread()).isFalse();
        assertThat(holder.call(lock::isHeldByCurrentThread)).isTrue();
        assertThat(holder.call(lock::toString))
                .endsWith(kind.is("reentrant") ? "Lock[Locked by thread agent-0]" : "Lock[locked by agent-0]");
        assertThatThrownBy(() -> agent().run(lock::unlock)).hasMessageContainingAll("agent-1", "locked by thread #");
    }

    @Test
    void durationsOfAnySizeWork() throws Exception {
        Agent holder = agent().run(lock::lock);
        for (Duration none : NO_TIME) {
            assertThat(lock.tryLock(none)).isFalse();
        }
        assertThat(lock.tryLock(BRIEF)).isFalse();
        var wait = agent().ask(() -> lock.tryLock(LONGEST)).blocked();
        holder.run(lock::unlock);
        assertThat(wait.get()).isTrue();
    }

    @Test
    void nullTimeoutIsRefusedBeforeLocking() {
        assertThatNullPointerException().isThrownBy(() -> lock.tryLock(null)).withMessage("timeout");
        assertThatNullPointerException().isThrownBy(() -> lock.tryLock(1, null)).withMessage("unit");
        assertThat(lock.isLocked()).isFalse();
    }

    @Test
    void forceUnlockDropsEveryHoldOfADeadThreadAndAdmitsAWaiter() throws Exception {
        Thread dead = new Thread(() -> {
            lock.lock();
            if (kind.is("reentrant")) {
                lock.lock();
            }
        });
        dead.start();
        dead.join();
        Agent waiter = agent();
        var wait = waiter.start(lock::lock).blocked();
        lock.forceUnlock();
        wait.get();
        waiter.run(lock::unlock);
        assertThat(lock.isLocked()).isFalse();
    }

    @Test
    void forceUnlockOfAFreeLockDoesNothing() {
        lock.forceUnlock();
        assertThat(lock.tryLock()).isTrue();
        assertThat(agent().<Boolean>call(lock::tryLock)).isFalse();
        lock.forceUnlock();
        assertThat(agent().<Boolean>call(lock::tryLock)).isTrue();
    }

    @Test
    @Tag("volume")
    void waitersThatGiveUpLeaveNothingBehind() throws Exception {
        agent().run(lock::lock);
        long held = footprint(lock);
        inParallel(4, worker -> {
            for (int i = 0; i < 20; i++) {
                assertThat(lock.tryLock(Duration.ofNanos(100_000))).isFalse();
            }
        });
        assertThat(footprint(lock)).isLessThanOrEqualTo(held + 104); // The queue stays.
    }

    @Test
    @Tag("volume")
    void retainsNothingOfAThreadThatWaited() throws Exception {
        lock.lock();
        WeakReference<Thread> waiter = waitOnceInANewThread();
        assertCollected(waiter);
        assertThat(lock.isLocked()).isFalse();
    }

    private WeakReference<Thread> waitOnceInANewThread() throws InterruptedException {
        Thread thread = new Thread(() -> {
            lock.lock();
            lock.unlock();
        });
        thread.start();
        eventually(() -> Agent.isAsleep(thread));
        lock.unlock();
        thread.join();
        return new WeakReference<>(thread);
    }
}
