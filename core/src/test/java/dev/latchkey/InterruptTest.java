package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.LockKind;
import dev.latchkey.testing.Wait;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.Task;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** How every interruptible wait ends, whatever its thread's class overrides. */
class InterruptTest extends ConcurrentTest {
    private Agent agentThatAlwaysSays(boolean interrupted) {
        return agent(body -> new Thread(body) {
            @Override
            public boolean isInterrupted() {
                return interrupted;
            }
        });
    }

    @ParameterizedTest
    @MethodSource("dev.latchkey.testing.Wait#all")
    void threadThatOnlyClaimsToBeInterruptedWaitsOn(Callable<Wait> kind) throws Exception {
        Wait wait = kind.call();
        var waiting = agentThatAlwaysSays(true).start(wait.waiting()).blocked();
        wait.ending().run();
        waiting.get();
    }

    @ParameterizedTest
    @MethodSource("dev.latchkey.testing.Wait#all")
    void threadThatDeniesItsInterruptStillGivesUp(Callable<Wait> kind) throws Exception {
        Agent waiter = agentThatAlwaysSays(false);
        var waiting = waiter.start(kind.call().waiting()).blocked();
        waiter.interrupt();
        assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
        assertThat(waiter.call(Thread::interrupted)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("dev.latchkey.testing.Wait#strict")
    void interruptWinsOverALaterEnding(Callable<Wait> kind) throws Exception {
        Wait wait = kind.call();
        Agent waiter = agent();
        var waiting = waiter.start(wait.waiting()).blocked();
        waiter.interrupt();
        wait.ending().run();
        assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
    }

    @Test
    void interruptWinsOverTheLaterEndOfATask() {
        for (int i = 0; i < 200; i++) {
            Scope.run(scope -> {
                Semaphore end = new Semaphore(0);
                Task<?> task = scope.spawn(end::acquire);
                Agent waiter = agent();
                var waiting = waiter.ask(() -> task.await(LONGEST)).blocked();
                waiter.interrupt();
                end.release();
                assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
            });
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"PARKING", "REENTRANT_PARKING", "PARKING_WRITE", "SPIN"})
    void plainWaitKeepsItsLockThoughRestoringTheFlagThrows(LockKind kind) {
        Lock lock = kind.create();
        Agent waiter = agent(body -> new Thread(body) {
            @Override
            public void interrupt() {
                if (currentThread() == this) {
                    throw new UnsupportedOperationException();
                }
                super.interrupt();
            }
        });
        lock.lock();
        var waiting = waiter.start(lock::lock).blocked();
        waiter.interrupt();
        eventually(() -> !waiter.thread().isInterrupted());
        lock.unlock();
        waiting.get();
        waiter.run(lock::unlock);
    }
}
