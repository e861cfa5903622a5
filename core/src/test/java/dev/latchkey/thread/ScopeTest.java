package dev.latchkey.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(booleans = {false, true})
class ScopeTest extends ConcurrentTest {
    private final boolean virtual;
    private final List<Thread> threads = new CopyOnWriteArrayList<>();
    private final RuntimeException first = new ArithmeticException("first");
    private final IOException second = new IOException("second");
    private ThreadFactory plain;

    ScopeTest(boolean virtual) {
        this.virtual = virtual;
    }

    @BeforeEach
    void chooseThreads() throws Exception {
        plain = virtual ? virtualThreads() : Thread::new;
    }

    @AfterEach
    void noThreadOutlivesTheBlock() {
        assertThat(threads).noneMatch(Thread::isAlive);
    }

    /** Threads that linger after their task, so that a scope which only waited for the task would be caught. */
    private Thread newThread(Runnable task) {
        Thread thread = plain.newThread(() -> {
            task.run();
            Scheduler.nap(3_000_000);
        });
        threads.add(thread);
        return thread;
    }

    private static void fail(Exception failure) throws Exception {
        throw failure;
    }

    private static void sleepForEver() throws InterruptedException {
        new CountDownLatch(1).await();
    }

    @Test
    void returnsResultsAndWaitsForLateSiblingsAndInnerScopes() {
        AtomicInteger finished = new AtomicInteger();
        Thread owner = Thread.currentThread();
        int sum = Scope.with(this::newThread, scope -> {
            Task<Integer> half = scope.fork(() ->
                    Scope.with(this::newThread, inner -> inner.fork(() -> 21).join()));
            int result = half.join() * 2;
            assertThat(half.isDone()).isTrue();
            assertThat(half).hasToString("Task[succeeded]");
            scope.spawn(() -> {
                eventually(() -> Agent.isAsleep(owner));
                scope.spawn(() -> scope.spawn(finished::incrementAndGet));
            });
            return result;
        });
        assertThat(sum).isEqualTo(42);
        assertThat(finished).hasValue(1);
    }

    @Test
    void waitsForAThreadThatLingersAfterItsTaskIsDone() {
        CompletableFuture<Void> mayEnd = new CompletableFuture<>();
        AtomicBoolean firstToFinish = new AtomicBoolean(true);
        ThreadFactory lingering = task -> newThread(() -> {
            task.run();
            if (firstToFinish.getAndSet(false)) {
                mayEnd.join();
            }
        });
        CountDownLatch allDone = new CountDownLatch(1);
        var block = agent().start(() -> Scope.run(lingering, scope -> {
            scope.spawn(() -> {});
            eventually(() -> !firstToFinish.get());
            for (int i = 0; i < 70; i++) { // Enough for the scope to forget the threads that have ended.
                scope.spawn(() -> {}).join();
            }
            allDone.countDown();
        }));
        eventually(() -> allDone.getCount() == 0);
        block.blocked();
        mayEnd.complete(null);
        block.get();
    }

    @Test
    void ownerKeepsNothingOfAScopeThatHasEnded() {
        assertCollected(Scope.<Reference<Scope>, RuntimeException>with(plain, WeakReference::new));
    }

    @Test
    void eachFailureIsReportedExactlyOnce() {
        Error third = new AssertionError("third");
        Throwable thrown = catchThrowable(() -> Scope.run(this::newThread, scope -> {
            Task<?> joined = scope.spawn(() -> fail(first));
            assertThatThrownBy(joined::join)
                    .isInstanceOf(ScopeException.class)
                    .cause()
                    .isSameAs(first);
            scope.spawn(() -> fail(second)).thread().join();
            scope.spawn(() -> {
                throw third;
            });
        }));
        assertThat(((ScopeException) thrown).failures()).containsExactly(second, third);
        assertThat(thrown).hasMessageStartingWith("2 tasks failed").cause().isSameAs(second);
        assertThat(thrown.getSuppressed()).containsExactly(third);
    }

    @Test
    void bodysExceptionWinsAndCarriesTheFailures() {
        assertThatThrownBy(() -> Scope.run(this::newThread, scope -> {
                    scope.spawn(() -> fail(first));
                    scope.spawn(() -> fail(second));
                    fail(second);
                }))
                .isSameAs(second);
        assertThat(second.getSuppressed()).containsExactly(first);
    }

    @Test
    @SuppressWarnings("serial")
    void failuresSurviveABodyExceptionThatCannotCarryThem() {
        Exception bare = new Exception("bare", null, false, false) {};
        Throwable thrown = catchThrowable(() -> Scope.run(this::newThread, scope -> {
            scope.spawn(() -> fail(first));
            fail(bare);
        }));
        assertThat(((ScopeException) thrown).failures()).containsExactly(bare, first);
    }

    @Test
    void cancelInterruptsPresentAndLaterTasks() {
        Throwable thrown = catchThrowable(() -> Scope.run(this::newThread, scope -> {
            Task<?> sleeper = scope.spawn(ScopeTest::sleepForEver);
            eventually(() -> Agent.isAsleep(sleeper.thread()));
            scope.cancel();
            scope.spawn(ScopeTest::sleepForEver);
        }));
        assertThat(((ScopeException) thrown).failures()).hasSize(2).hasOnlyElementsOfType(InterruptedException.class);
        assertThat(Thread.interrupted()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"after the body", "in join", "in the body"})
    void interruptOfTheOwnerCancelsEveryLevel(String where) {
        Agent owner = agent();
        CountDownLatch inside = new CountDownLatch(1);
        var block = owner.ask(() -> {
            Throwable thrown = catchThrowable(() -> Scope.run(this::newThread, scope -> {
                Task<?> task =
                        scope.spawn(() -> Scope.run(this::newThread, inner -> inner.spawn(ScopeTest::sleepForEver)));
                inside.countDown();
                if (where.equals("in join")) {
                    task.join();
                } else if (where.equals("in the body")) {
                    sleepForEver();
                }
            }));
            return thrown.getClass().getSimpleName() + " " + Thread.interrupted();
        });
        eventually(() -> inside.getCount() == 0);
        block.blocked();
        owner.interrupt();
        assertThat(block.get())
                .isEqualTo(where.equals("in the body") ? "InterruptedException false" : "ScopeException true");
    }

    @Test
    void interruptInAnInnerScopeReachesTheOuterOneOnTheSameThread() {
        assertThatThrownBy(() -> Scope.run(this::newThread, outer -> {
                    Task<?> sleeper = outer.spawn(ScopeTest::sleepForEver);
                    Scope.run(this::newThread, inner -> {
                        inner.spawn(sleeper::join);
                        Thread.currentThread().interrupt();
                    });
                }))
                .hasRootCauseInstanceOf(InterruptedException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void faultyFactoryFailsOneSpawnAndTheScopeGoesOn() {
        Iterator<ThreadFactory> factories = List.<ThreadFactory>of(
                        this::newThread,
                        task -> null,
                        task -> {
                            throw first;
                        },
                        task -> new Thread(task) {
                            @Override
                            @SuppressWarnings("UnsynchronizedOverridesSynchronized")
                            public void start() {
                                throw new OutOfMemoryError("unable to create native thread");
                            }
                        },
                        task -> {
                            Thread started = new Thread(task);
                            started.start();
                            return started;
                        },
                        task -> newThread(() -> {}))
                .iterator();
        AtomicInteger ran = new AtomicInteger();
        assertThatThrownBy(() -> Scope.run(task -> factories.next().newThread(task), scope -> {
                    scope.spawn(ran::incrementAndGet);
                    for (var expected : List.of(
                            RejectedExecutionException.class,
                            ArithmeticException.class,
                            OutOfMemoryError.class,
                            IllegalThreadStateException.class)) {
                        assertThatThrownBy(() -> scope.spawn(ran::incrementAndGet))
                                .isInstanceOf(expected);
                    }
                    scope.spawn(ran::incrementAndGet);
                }))
                .isInstanceOf(ScopeException.class)
                .hasMessageContaining("without running its task");
        assertThat(ran).hasValue(1);
    }

    @Test
    void spawnAfterTheEndAndSelfJoinAreRefused() {
        Scope escaped = Scope.with(this::newThread, scope -> {
            CompletableFuture<Task<?>> self = new CompletableFuture<>();
            Task<?> task = scope.spawn(() -> self.get().join());
            self.complete(task);
            assertThatThrownBy(task::join)
                    .cause()
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("itself");
            return scope;
        });
        assertThatIllegalStateException()
                .isThrownBy(() -> escaped.spawn(() -> {}))
                .withMessageContaining("ended");
        assertThat(escaped).hasToString("Scope[ended]");
    }

    @Test
    void finishedTaskIsCollectedWhileTheScopeLives() {
        Scope.run(plain, scope -> {
            WeakReference<Task<?>> task = new WeakReference<>(scope.fork(Object::new));
            WeakReference<Thread> thread =
                    new WeakReference<>(scope.spawn(() -> {}).thread());
            assertCollected(task);
            assertCollected(thread);
        });
    }

    @Test
    @Tag("volume")
    void manyTasksFinish() {
        int count = virtual ? 100_000 : 500;
        LongAdder ran = new LongAdder();
        Scope.run(plain, scope -> IntStream.range(0, count).forEach(i -> scope.spawn(ran::increment)));
        assertThat(ran.sum()).isEqualTo(count);
    }
}
