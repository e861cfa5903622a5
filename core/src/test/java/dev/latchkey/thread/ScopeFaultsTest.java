package dev.latchkey.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scopes whose tasks' failures or interrupts are out of the ordinary. */
class ScopeFaultsTest extends ConcurrentTest {
    private final IOException fromBody = new IOException("body");

    private static Object sleepForEver() throws InterruptedException {
        new CountDownLatch(1).await();
        return null;
    }

    /** Everything that {@code root} contains, once for each way to it. It overflows the stack on a loop. */
    private static Stream<Throwable> contentsOf(Throwable root) {
        List<Throwable> all = new ArrayList<>();
        Stream.concat(Stream.ofNullable(root.getCause()), Stream.of(root.getSuppressed()))
                .forEach(part -> {
                    all.add(part);
                    all.addAll(contentsOf(part).toList());
                });
        return all.stream();
    }

    @Test
    void taskThatJoinsACancelledOneMakesNoLoop() {
        Throwable thrown =
                catchThrowable(() -> Scope.builder().cancelOnFailure().run(scope -> {
                    Task<Object> first = scope.fork(ScopeFaultsTest::sleepForEver);
                    Task<Object> second = scope.fork(first::join);
                    scope.fork(second::join);
                    throw fromBody;
                }));
        assertThat(thrown).isSameAs(fromBody);
        assertThat(contentsOf(thrown)).singleElement().isInstanceOf(InterruptedException.class);
    }

    @Test
    void failureThatWrapsTheBodysExceptionIsCopiedWithoutIt() {
        IllegalStateException wrapper = new IllegalStateException("wrapper", new Error("between", fromBody));
        ArithmeticException beside = new ArithmeticException();
        wrapper.addSuppressed(beside);
        Throwable thrown = catchThrowable(() -> Scope.run(scope -> {
            scope.spawn(() -> {
                throw wrapper;
            });
            throw fromBody;
        }));
        assertThat(contentsOf(thrown)).hasSize(3).contains(beside);
        assertThat(thrown.getSuppressed()[0]).hasMessageContaining("IllegalStateException: wrapper");
        assertThat(thrown.getSuppressed()[0].getStackTrace()).isEqualTo(wrapper.getStackTrace());
    }

    private static ThreadFactory whoseInterruptAlso(Runnable does) {
        return work -> new Thread(work) {
            @Override
            public void interrupt() {
                super.interrupt();
                if (currentThread() != this) {
                    does.run();
                }
            }
        };
    }

    @Test
    void blockEndsThoughAStartThrewAndItsThreadDiedOutsideTheWork() {
        Semaphore begun = new Semaphore(0);
        Semaphore startThrew = new Semaphore(0);
        ThreadFactory faulty = whoseStartOverflows(
                begun,
                () -> { // A task of a cancelled scope interrupts itself.
                    begun.release();
                    startThrew.acquireUninterruptibly();
                    throw new SecurityException();
                });
        assertThatThrownBy(() -> agent().run(() -> Scope.run(faulty, scope -> {
                    scope.cancel();
                    assertThatThrownBy(() -> scope.spawn(() -> {})).isInstanceOf(StackOverflowError.class);
                    startThrew.release();
                })))
                .isInstanceOf(ScopeException.class)
                .cause()
                .hasMessageContaining("ended without running its task");
    }

    @Test
    void workerThatWaitsForATaskWhoseStartThrewTellsItsPool() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(1);
        Semaphore begun = new Semaphore(0);
        try {
            var block = pool.submit(() -> catchThrowable(() -> Scope.run(
                    whoseStartOverflows(begun, () -> {}),
                    scope -> scope.spawn(() -> {
                        CountDownLatch ranOnThePool = new CountDownLatch(1);
                        pool.execute(ranOnThePool::countDown);
                        begun.release();
                        ranOnThePool.await();
                    }))));
            eventually(block::isDone);
            assertThat(block.get()).isInstanceOf(StackOverflowError.class);
        } finally {
            pool.shutdownNow();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void blockWaitsForATaskThatRunsThoughItsStartThrewAndItsThreadLooksDead(boolean ownerIsInterrupted) {
        Semaphore begun = new Semaphore(0);
        Semaphore end = new Semaphore(0);
        Agent owner = agent();
        var block = owner.start(() -> Scope.run(
                whoseStartOverflows(begun, end::release),
                scope -> scope.spawn(() -> {
                    begun.release();
                    end.acquire();
                })));
        eventually(end::hasQueuedThreads);
        letPass(Duration.ofMillis(50));
        assertThat(block.isDone()).isFalse();
        if (ownerIsInterrupted) {
            owner.interrupt();
        } else {
            end.release();
        }
        assertThatThrownBy(block::get).isInstanceOf(StackOverflowError.class);
    }

    private void timesOut(ThreadFactory factory) {
        Scope.Builder builder = Scope.builder().threads(factory).timeout(Duration.ofMillis(20));
        assertThatThrownBy(() -> agent().run(() -> builder.run(scope -> scope.fork(ScopeFaultsTest::sleepForEver))))
                .hasCauseInstanceOf(TimeoutException.class);
    }

    @Test
    void slowInterruptDelaysNoOtherScopesTimeout() {
        Semaphore closing = new Semaphore(0);
        ThreadFactory slow = whoseInterruptAlso(closing::acquireUninterruptibly);
        try {
            eventually(
                    () -> { // On a slow machine the timeout may pass before there is a task to interrupt.
                        timesOut(slow);
                        return closing.hasQueuedThreads();
                    });
            timesOut(Thread::new);
        } finally {
            closing.release(1_000);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void interruptThatThrowsSparesNoOuterScope(boolean error) {
        ThreadFactory faulty = whoseInterruptAlso(() -> {
            if (error) {
                throw new OutOfMemoryError();
            }
            throw new SecurityException();
        });
        assertThatThrownBy(() -> Scope.run(outer -> {
                    Task<Object> sleeper = outer.fork(ScopeFaultsTest::sleepForEver);
                    Scope.run(faulty, inner -> {
                        inner.fork(sleeper::join);
                        throw new InterruptedException();
                    });
                }))
                .isInstanceOf(InterruptedException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void interruptThatThrowsEndsNoWaitAndSparesNoTask(boolean ownerIsInterrupted) {
        ThreadFactory faulty = whoseInterruptAlso(() -> {
            throw new SecurityException();
        });
        List<Task<Object>> tasks = new ArrayList<>();
        Throwable thrown = catchThrowable(() -> Scope.builder()
                .threads(faulty)
                .cancelOnFailure()
                .run(scope -> {
                    IntStream.range(0, 3).forEach(i -> tasks.add(scope.fork(ScopeFaultsTest::sleepForEver)));
                    if (!ownerIsInterrupted) {
                        throw fromBody;
                    }
                    Thread.currentThread().interrupt();
                }));
        assertThat(Thread.interrupted()).isEqualTo(ownerIsInterrupted);
        assertThat(thrown).isInstanceOf(ownerIsInterrupted ? ScopeException.class : IOException.class);
        assertThat(tasks).noneMatch(task -> task.thread().isAlive());
    }
}
