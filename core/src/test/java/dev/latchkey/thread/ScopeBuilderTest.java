package dev.latchkey.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class ScopeBuilderTest extends ConcurrentTest {
    private static final Scope.Builder CANCELLING = Scope.builder().cancelOnFailure();

    private final IOException first = new IOException("first");

    private static void sleepForEver() throws InterruptedException {
        new CountDownLatch(1).await();
    }

    private Object failFirst() throws IOException {
        throw first;
    }

    @Test
    void builderIsImmutableAndReusable() {
        AtomicInteger made = new AtomicInteger();
        Scope.Builder counting = Scope.builder().threads(work -> new Thread(work, "task-" + made.incrementAndGet()));
        assertThat(counting.timeout(Duration.ZERO)).isNotSameAs(counting);
        for (int i = 1; i <= 2; i++) {
            String name = counting.with(
                    scope -> scope.fork(() -> Thread.currentThread().getName()).join());
            assertThat(name).isEqualTo("task-" + i);
        }
    }

    @Test
    void firstFailureCancelsAndIsTheCauseEverywhereEvenIfCaught() {
        AtomicReference<Throwable> joined = new AtomicReference<>();
        Throwable thrown = catchThrowable(() -> CANCELLING.run(scope -> {
            Task<?> sleeper = scope.spawn(ScopeBuilderTest::sleepForEver);
            Task<?> failing = scope.fork(this::failFirst);
            joined.set(catchThrowable(sleeper::join));
            assertThatThrownBy(failing::join).cause().isSameAs(first);
        }));
        assertThat(joined.get()).isInstanceOf(ScopeException.class).cause().isSameAs(first);
        assertThat(thrown).isInstanceOf(ScopeException.class).cause().isSameAs(first);
        assertThat(thrown.getSuppressed()).singleElement().isInstanceOf(InterruptedException.class);
    }

    @Test
    void joinsOwnExceptionIsNotRepeatedButALaterOneOfTheBodyIsKept() {
        assertThat(catchThrowable(() ->
                        CANCELLING.run(scope -> scope.fork(this::failFirst).join())))
                .hasNoSuppressedExceptions()
                .cause()
                .isSameAs(first);
        ArithmeticException later = new ArithmeticException();
        Throwable thrown = catchThrowable(() -> CANCELLING.run(scope -> {
            assertThat(scope.fork(this::failFirst).await(LONGEST)).isTrue();
            throw later;
        }));
        assertThat(thrown.getSuppressed()).containsExactly(later);
        assertThat(thrown).cause().isSameAs(first);
    }

    @Test
    void failureOfTheBodyCancelsAndComesOutAsItIs() {
        assertThatThrownBy(() -> CANCELLING.run(scope -> {
                    scope.spawn(ScopeBuilderTest::sleepForEver);
                    throw first;
                }))
                .isSameAs(first);
        assertThat(first.getSuppressed()).singleElement().isInstanceOf(InterruptedException.class);
    }

    @Test
    void timeoutCancelsTheTasksOfABusyBodyWithoutInterruptingIt() {
        for (Duration timeout : List.of(BRIEF, Duration.ZERO, Duration.ofSeconds(-1))) {
            Throwable thrown =
                    catchThrowable(() -> Scope.builder().timeout(timeout).run(scope -> {
                        Task<?> sleeper = scope.spawn(ScopeBuilderTest::sleepForEver);
                        eventually(sleeper::isDone);
                        assertThatThrownBy(sleeper::join).hasCauseInstanceOf(TimeoutException.class);
                    }));
            assertThat(thrown).isInstanceOf(ScopeException.class).hasCauseInstanceOf(TimeoutException.class);
            assertThat(thrown.getSuppressed()).singleElement().isInstanceOf(InterruptedException.class);
            assertThat(Thread.interrupted()).isFalse();
        }
    }

    @Test
    void afterCancelTheScopeEndsAsAnyOther() {
        int result = CANCELLING.timeout(LIMIT).with(scope -> {
            scope.cancel();
            assertThatThrownBy(scope.fork(this::failFirst)::join).cause().isSameAs(first);
            return 7;
        });
        assertThat(result).isEqualTo(7);
    }

    @Test
    void timeoutThatNeverFiresLeavesNothing() {
        assertCollected(Scope.builder()
                .timeout(Duration.ofDays(1))
                .<WeakReference<Scope>, RuntimeException>with(WeakReference::new));
        eventually(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().equals("latchkey-timeouts")));
    }

    @Test
    void awaitNeitherReportsNorCancels() {
        Semaphore gate = new Semaphore(0);
        assertThatThrownBy(() -> Scope.run(scope -> {
                    Task<?> task = scope.fork(() -> {
                        gate.acquire();
                        return failFirst();
                    });
                    assertThat(task.await(BRIEF)).isFalse();
                    for (Duration none : NO_TIME) {
                        assertThat(task.await(none)).isFalse();
                    }
                    Thread.currentThread().interrupt();
                    assertThatThrownBy(() -> assertThat(task.await(LONGEST)).isTrue())
                            .isInstanceOf(InterruptedException.class);
                    gate.release();
                    assertThat(task.await(LONGEST)).isTrue();
                }))
                .isInstanceOf(ScopeException.class)
                .cause()
                .isSameAs(first);
    }

    @Test
    void threadsAreInterruptedUnderNoLockOfTheScopes() {
        Agent spawner = agent();
        AtomicReference<Scope> own = new AtomicReference<>();
        AtomicBoolean spawned = new AtomicBoolean();
        Scope.run(
                work -> new Thread(work) {
                    @Override
                    public void interrupt() {
                        if (!spawned.getAndSet(true)) {
                            spawner.run(() -> own.get().spawn(() -> {}));
                        }
                        super.interrupt();
                    }
                },
                scope -> {
                    own.set(scope);
                    Task<?> sleeper = scope.spawn(() -> assertThatThrownBy(ScopeBuilderTest::sleepForEver)
                            .isInstanceOf(InterruptedException.class));
                    eventually(() -> Agent.isAsleep(sleeper.thread()));
                    scope.cancel();
                });
        assertThat(spawned).isTrue();
    }

    @Test
    void ownersInterruptSurvivesTheExceptionThatTakesItsPlace() {
        assertThatThrownBy(() -> Scope.builder().timeout(Duration.ZERO).run(scope -> {
                    throw new InterruptedException();
                }))
                .hasCauseInstanceOf(TimeoutException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void taskThatIsSeenToHaveFailedHasCancelledTheScope() {
        for (int round = 0; round < 200; round++) {
            assertThatThrownBy(() -> CANCELLING.run(scope -> {
                        Task<?> failing = scope.fork(this::failFirst);
                        while (!failing.isDone()) {
                            Thread.onSpinWait();
                        }
                        scope.cancel();
                        assertThatThrownBy(failing::join).isInstanceOf(ScopeException.class);
                    }))
                    .isInstanceOf(ScopeException.class);
        }
    }
}
