package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.ScopeException;
import dev.latchkey.thread.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A block outlasts its tasks even when its thread has no stack or no heap left. */
@Tag("once")
class ScopeLimitsTest {
    @ParameterizedTest
    @ValueSource(strings = {"plain", "cancelling", "timed"})
    void runawayRecursionLeavesNoTaskRunning(String kind) throws Exception {
        assertThat(Fork.plain(Runaway.class, List.of(), kind)).isEqualTo("0 escaped");
    }

    static final class Runaway {
        private static Scope.Builder builder = Scope.builder();
        private static volatile boolean unwinding;
        private static int blocks;
        private static int escaped;

        @SuppressWarnings("InfiniteRecursion")
        private static void level() {
            boolean[] spawnedAndEnded = {false, false};
            try {
                builder.run(scope -> {
                    scope.spawn(() -> {
                        while (!unwinding) {
                            LockSupport.parkNanos(50_000_000);
                        }
                        spawnedAndEnded[1] = true;
                    });
                    spawnedAndEnded[0] = true;
                    try {
                        level();
                    } finally {
                        unwinding = true;
                    }
                });
            } finally {
                blocks++;
                escaped += spawnedAndEnded[0] && !spawnedAndEnded[1] ? 1 : 0;
            }
        }

        public static void main(String[] args) throws Exception {
            builder = switch (args[0]) {
                case "cancelling" -> builder.cancelOnFailure();
                case "timed" -> builder.timeout(Duration.ofDays(1));
                default -> builder;
            };
            Thread owner = new Thread(
                    null,
                    () -> assertThatThrownBy(Runaway::level).isInstanceOf(StackOverflowError.class),
                    "owner",
                    200 << 10);
            owner.start();
            owner.join();
            assertThat(blocks).isGreaterThan(10);
            assertThatThrownBy(() ->
                            builder.run(scope -> scope.fork(() -> List.of().get(0))))
                    .isInstanceOf(ScopeException.class);
            System.out.println(escaped + " escaped");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"failure", "interrupt"})
    void fullHeapLosesNoCancellation(String cause) throws Exception {
        assertThat(Fork.plain(FullHeap.class, List.of("-Xmx16m"), cause)).isEqualTo("ended");
    }

    static final class FullHeap {
        private static volatile boolean full;

        public static void main(String[] args) {
            boolean fails = args[0].equals("failure");
            Thread owner = Thread.currentThread();
            IOException failure = new IOException();
            AtomicBoolean ready = new AtomicBoolean();
            Throwable thrown =
                    catchThrowable(() -> Scope.builder().cancelOnFailure().run(scope -> {
                        scope.spawn(() -> {
                            boolean interrupted = fails;
                            while (!Thread.currentThread().isInterrupted()) {
                                boolean waits = Agent.isAsleep(owner);
                                if (full && waits && !interrupted) {
                                    interrupted = true;
                                    owner.interrupt();
                                }
                                LockSupport.parkNanos(1_000_000);
                                ready.set(true); // It has loaded its classes.
                            }
                            FirstUseTest.FullHeap.ballast = null;
                        });
                        Fork.spinUntil(ready::get);
                        FirstUseTest.FullHeap.fill();
                        full = true;
                        if (fails) {
                            throw failure;
                        }
                    }));
            assertThat(thrown).isSameAs(fails ? failure : null);
            assertThat(Thread.interrupted()).isEqualTo(!fails);
            System.out.println("ended");
        }
    }

    @Test
    void workerThatCannotTellItsPoolStillHeedsAnInterrupt() throws Exception {
        assertThat(Fork.instrumented(UntoldPool.class, List.of())).isEqualTo("cancelled");
    }

    @Test
    void workersJoinThatOverflowsWhileItWaitsSaysSo() throws Exception {
        assertThat(Fork.instrumented(OverflowInAWorkersJoin.class, List.of())).isEqualTo("thrown");
    }

    static final class OverflowInAWorkersJoin {
        public static void main(String[] args) throws Exception {
            Semaphore overflows = new Semaphore(1);
            Semaphore mayEnd = new Semaphore(0);
            Faults.watchEntries(site -> {
                if (site.equals("Joins.joinPlainly") && overflows.tryAcquire()) {
                    mayEnd.release();
                    throw new StackOverflowError();
                }
            });
            new ForkJoinPool(1)
                    .submit(() -> Scope.run(scope -> assertThatThrownBy(scope.spawn(mayEnd::acquire)::join)
                            .isInstanceOf(StackOverflowError.class)))
                    .get();
            System.out.println("thrown");
        }
    }

    static final class UntoldPool {
        public static void main(String[] args) throws Exception {
            // The JDK throws the last when it cannot define a lambda's class.
            for (Error error : List.of(new OutOfMemoryError(), new StackOverflowError(), new InternalError())) {
                Faults.watchEntries(site -> {
                    if (site.equals("Pools.block")) {
                        throw error;
                    }
                });
                cancelsATaskThatStarted();
                cancelsATaskWhoseStartOverflowed();
            }
            System.out.println("cancelled");
        }

        private static void cancelsATaskThatStarted() throws Exception {
            var block = new ForkJoinPool(1)
                    .submit(() -> Scope.run(scope -> {
                        scope.spawn(() ->
                                assertThatThrownBy(new Semaphore(0)::acquire).isInstanceOf(InterruptedException.class));
                        Thread.currentThread().interrupt();
                    }));
            ConcurrentTest.eventually(block::isDone);
            block.get();
        }

        private static void cancelsATaskWhoseStartOverflowed() throws Exception {
            Semaphore begun = new Semaphore(0);
            Semaphore interrupts = new Semaphore(0);
            var block = new ForkJoinPool(1)
                    .submit(() -> Scope.run(ConcurrentTest.whoseStartOverflows(begun, interrupts::release), scope -> {
                        assertThatThrownBy(() -> scope.spawn(() -> {
                                    begun.release();
                                    interrupts.acquire();
                                }))
                                .isInstanceOf(StackOverflowError.class);
                        Thread.currentThread().interrupt();
                    }));
            ConcurrentTest.eventually(block::isDone);
            block.get();
        }
    }

    @Test
    void timeoutCancelsWithNoThreadForItAndNoMemoryForItsException() throws Exception {
        assertThat(Fork.instrumented(BareTimeout.class, List.of())).isEqualTo("timed out");
    }

    static final class BareTimeout {
        /** Returns false if the owner itself found the time up, as it may on a slow machine. */
        private static boolean timesOutOnTheTimersThread() {
            Thread owner = Thread.currentThread();
            AtomicReference<String> canceller = new AtomicReference<>();
            Faults.watchEntries(site -> {
                if (site.equals("Scope.timeout") && Thread.currentThread() != owner) {
                    canceller.set(Thread.currentThread().getName());
                    throw new OutOfMemoryError("injected");
                }
                if (site.equals("Daemons.create")
                        && StackWalker.getInstance()
                                .walk(frames -> frames.anyMatch(
                                        frame -> frame.getMethodName().equals("fire")))) {
                    throw new OutOfMemoryError("injected");
                }
            });
            assertThatThrownBy(() -> Scope.builder()
                            .timeout(Duration.ofMillis(50))
                            .run(scope -> scope.spawn(new CountDownLatch(1)::await)))
                    .hasCauseInstanceOf(TimeoutException.class);
            return "latchkey-timeouts".equals(canceller.get());
        }

        public static void main(String[] args) {
            ConcurrentTest.eventually(BareTimeout::timesOutOnTheTimersThread);
            System.out.println("timed out");
        }
    }

    @Test
    void errorAtAnyPointOfTheEndLeavesNoTaskRunning() throws Exception {
        assertThat(Fork.instrumented(Injected.class, List.of())).isEqualTo("0 faults");
    }

    static final class Injected {
        public static void main(String[] args) {
            Trials trials = new Trials();
            for (boolean throwing : List.of(false, true)) {
                trials.atEveryPoint("Scope, throwing " + throwing, injection -> {
                    Thread owner = Thread.currentThread();
                    AtomicBoolean over = new AtomicBoolean();
                    Task<?>[] task = {null};
                    injection.survives(() -> {
                        try {
                            Scope.builder().cancelOnFailure().run(scope -> {
                                task[0] = scope.spawn(() -> Fork.spinUntil(() -> over.get() || Agent.isAsleep(owner)));
                                if (throwing) {
                                    throw new IOException();
                                }
                            });
                        } catch (IOException expected) {
                            // The body's own.
                        }
                    });
                    boolean running = task[0] != null && task[0].thread().isAlive();
                    over.set(true);
                    Trials.check(!running, "the block ended before its task");
                });
            }
            trials.report();
        }
    }
}
