package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A virtual thread that has the carrier of a stalled waiter naps for it, and that nap can end in every way a wait can.
 */
@Tag("once")
@EnabledForJreRange(min = JRE.JAVA_21)
class OnlyCarrierTest {
    enum Ending {
        INTERRUPT,
        TIMEOUT,
        ERROR
    }

    @ParameterizedTest
    @EnumSource
    void napLeavesTheLockUsable(Ending ending) throws Exception {
        assertThat(Fork.instrumented(Program.class, VirtualThreadTest.carriers(1), ending.name()))
                .isEqualTo("usable");
    }

    static final class Program extends ConcurrentTest {
        private static final long PAST_THE_LAPSE_NANOS = 12_000_000;

        private final Agent relocker = agent(virtualThreads());
        private final Agent waiter = agent(virtualThreads());

        private Program() throws ReflectiveOperationException {}

        public static void main(String[] args) throws Exception {
            Program program = new Program();
            for (Lock lock : VirtualThreadTest.unfairLocks()) {
                program.relocker.run(() -> {
                    switch (Ending.valueOf(args[0])) {
                        case INTERRUPT -> program.interrupt(lock);
                        case TIMEOUT -> program.timeout(lock);
                        case ERROR -> program.errors(lock);
                    }
                    Trials.pass(lock);
                });
            }
            System.out.println("usable");
        }

        /** Leaves the lock free, and its one waiter stalled. That runs {@code section} as soon as the caller sleeps. */
        private Agent.Pending<Void> stall(Lock lock, Agent.Step section) {
            lock.lock();
            Agent.Pending<Void> stalled = waiter.start(() -> {
                        lock.lock();
                        section.run();
                        lock.unlock();
                    })
                    .blocked();
            lock.unlock();
            Scheduler.spinFor(PAST_THE_LAPSE_NANOS);
            assertThat(lock.tryLock()).isTrue();
            lock.unlock();
            return stalled;
        }

        private void interrupt(Lock lock) {
            Agent.Pending<Void> stalled = stall(lock, relocker::interrupt);
            assertThatThrownBy(() -> {
                        while (!stalled.isDone()) {
                            lock.lockInterruptibly();
                            lock.unlock();
                        }
                    })
                    .isInstanceOf(InterruptedException.class);
            assertThat(Thread.interrupted()).isFalse();
            stalled.get();
        }

        private void timeout(Lock lock) throws InterruptedException {
            AtomicBoolean served = new AtomicBoolean();
            CountDownLatch timedOut = new CountDownLatch(1);
            Agent.Pending<Void> stalled = stall(lock, () -> {
                served.set(true);
                timedOut.await();
            });
            while (lock.tryLock(1, TimeUnit.MICROSECONDS)) { // Shorter than the nap.
                lock.unlock();
            }
            assertThat(served).isTrue();
            timedOut.countDown();
            stalled.get();
        }

        private void errors(Lock lock) {
            List<String> sites = new ArrayList<>();
            for (Injection.Kind kind : Injection.Kind.values()) {
                for (int point = 1; ; point++) {
                    Agent.Pending<Void> stalled = stall(lock, () -> {});
                    Injection injection = new Injection(kind, point);
                    Thread.currentThread().interrupt();
                    boolean held = injection.survives(lock::lock);
                    assertThat(Thread.interrupted()).as(injection.site()).isTrue();
                    if (held) {
                        lock.unlock();
                    }
                    stalled.get();
                    if (injection.site() == null) {
                        break;
                    }
                    sites.add(injection.site());
                }
            }
            assertThat(sites).anyMatch(site -> site.startsWith("Scheduler.nap"));
        }
    }
}
