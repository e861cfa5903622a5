package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("FutureReturnValueIgnored")
class AsyncMutexTest extends ConcurrentTest {
    private static final int MILLION = 1_000_000;

    private final AsyncMutex<List<String>> log = AsyncMutex.of(new ArrayList<>());
    private final CompletableFuture<String> stage = new CompletableFuture<>();

    private List<String> lines() {
        return log.with(List::copyOf).getNow(null);
    }

    private static Throwable failureOf(CompletableFuture<?> future) {
        return future.handle((result, failure) -> failure).getNow(null);
    }

    @Test
    void sectionsRunInOrderOnTheCallerOrOnWhoeverEndedTheLast() {
        assertThat(log.with(lines -> Thread.currentThread())).isCompletedWithValue(Thread.currentThread());
        var first = log.withAsync(lines -> stage.thenApply(lines::add));
        var second = log.with(lines -> lines.add("second") ? Thread.currentThread() : null);
        var third = log.update(lines -> List.of(String.join(" ", lines)));
        assertThat(log).hasToString("AsyncMutex[locked, 2 queued]");
        assertThat(second).isNotDone();
        Agent ender = agent().run(() -> stage.complete("first"));
        assertThat(first).isCompletedWithValue(true);
        assertThat(second).isCompletedWithValue(ender.thread());
        assertThat(third).isCompletedWithValue(List.of("first second"));
        assertThat(lines()).containsExactly("first second");
        assertThat(log).hasToString("AsyncMutex[unlocked, 0 queued]");
    }

    @Test
    void mutexIsReleasedThenTheFutureCompletesThenTheNextRuns() {
        List<String> events = new ArrayList<>();
        log.withAsync(lines -> stage).thenRun(() -> {
            events.add("dependent, locked " + log.isLocked());
            log.with(lines -> events.add("from the dependent"));
        });
        log.with(lines -> events.add("next"));
        stage.complete("");
        assertThat(events).containsExactly("dependent, locked false", "next", "from the dependent");
    }

    @Test
    void slowDependentHoldsUpNoLaterArrival() {
        CompletableFuture<Void> slow = new CompletableFuture<>();
        log.withAsync(lines -> stage).thenRun(slow::join);
        var ending = agent().start(() -> stage.complete("")).blocked();
        CompletableFuture<String> later = new CompletableFuture<>();
        log.withAsync(lines -> lines.add("later") ? later : null);
        var last = log.with(List::size);
        slow.complete(null);
        ending.get();
        assertThat(last).isNotDone();
        later.complete("");
        assertThat(last).isCompletedWithValue(1);
    }

    @Test
    void failureTouchesOneFutureAlone() {
        IOException failure = new IOException();
        var failedStage = log.withAsync(lines -> stage);
        var thrown = log.update(lines -> {
            throw failure;
        });
        var noStage = log.withAsync(lines -> null);
        var brokenStage = log.withAsync(lines -> new CompletableFuture<String>() {
            @Override
            public <U> CompletableFuture<U> handle(BiFunction<? super String, Throwable, ? extends U> function) {
                throw new ArithmeticException();
            }
        });
        var last = log.with(lines -> lines.add("last"));
        stage.completeExceptionally(failure);
        assertThat(Stream.of(failedStage, thrown).map(AsyncMutexTest::failureOf))
                .containsOnly(failure);
        assertThat(failureOf(noStage)).isInstanceOf(NullPointerException.class).hasMessageContaining("returned null");
        assertThat(failureOf(brokenStage)).isInstanceOf(ArithmeticException.class);
        assertThat(last).isCompletedWithValue(true);
        assertThatNullPointerException().isThrownBy(() -> log.with(null)).withMessage("function");
        assertThat(lines()).containsExactly("last");
    }

    @Test
    @SuppressWarnings("serial")
    void exceptionWhoseMessageThrowsLosesNoTurn() {
        log.withAsync(lines -> stage);
        CompletableFuture<Void> failed = log.run(lines -> {
            throw new IOException() {
                @Override
                public String getMessage() {
                    throw new AssertionError();
                }
            };
        });
        var earlierDependent = failed.handle((result, failure) -> failure != null);
        failed.thenRun(() -> {});
        var last = log.with(List::size);
        stage.complete("");
        assertThat(last).isCompletedWithValue(0);
        assertThat(earlierDependent).isCompletedWithValue(true);
    }

    @Test
    void executorStartsEverySectionAndMayRejectOne() {
        Deque<Runnable> tasks = new ArrayDeque<>();
        AtomicInteger offered = new AtomicInteger();
        AsyncMutex<Integer> count = AsyncMutex.of(0, task -> {
            tasks.add(task); // Even the one that it rejects.
            if (offered.incrementAndGet() == 2) {
                throw new RejectedExecutionException();
            }
        });
        List<CompletableFuture<Integer>> all =
                Stream.generate(() -> count.update(n -> n + 1)).limit(4).toList();
        assertThat(all).noneMatch(CompletableFuture::isDone);
        tasks.remove().run();
        all.get(2).cancel(false); // It is with the executor by now.
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
        assertThat(failureOf(all.get(1))).isInstanceOf(RejectedExecutionException.class);
        assertThat(all.get(3)).isCompletedWithValue(2);
        assertThat(count.isLocked()).isFalse();
    }

    @Test
    void futureThatIsDoneBeforeItsTurnWithdrawsItsSection() {
        log.withAsync(lines -> stage);
        for (Consumer<CompletableFuture<Boolean>> ending : List.<Consumer<CompletableFuture<Boolean>>>of(
                future -> future.cancel(true),
                future -> future.complete(false),
                future -> future.orTimeout(1, TimeUnit.MILLISECONDS),
                future -> future.completeAsync(() -> false),
                future -> future.obtrudeValue(false))) {
            CompletableFuture<Boolean> future = log.with(lines -> lines.add("withdrawn"));
            assertThat(log.queueLength()).isOne();
            ending.accept(future);
            eventually(() -> log.queueLength() == 0);
        }
        log.with(lines -> lines.add("derived")).thenRun(() -> {}).cancel(true);
        stage.complete("");
        assertThat(lines()).containsExactly("derived");
    }

    @Test
    void sectionIsSkippedThoughItsTurnComesBeforeItIsWithdrawn() {
        log.withAsync(lines -> stage);
        var future = log.with(lines -> lines.add("cancelled"));
        future.whenComplete((result, failure) -> stage.complete(""));
        future.cancel(false);
        assertThat(lines()).isEmpty();
        assertThat(log.queueLength()).isZero();
    }

    @Test
    void cancellingARunningSectionFreesNothing() {
        log.withAsync(lines -> stage).cancel(true);
        var next = log.with(List::size);
        assertThat(List.of(stage, next)).noneMatch(CompletableFuture::isDone);
        assertThat(log.isLocked()).isTrue();
        stage.complete("");
        assertThat(next).isCompletedWithValue(0);
    }

    @Test
    void callFromInsideASectionRunsAfterIt() {
        log.with(outer -> {
            log.with(inner -> inner.add("inner"));
            return outer.add("outer");
        });
        assertThat(lines()).containsExactly("outer", "inner");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Tag("volume")
    void aMillionQueuedSectionsNeedNoMoreStackThanOne(boolean directExecutor) {
        AsyncMutex<int[]> count = directExecutor ? AsyncMutex.of(new int[1], Runnable::run) : AsyncMutex.of(new int[1]);
        Supplier<CompletableFuture<Long>> depth =
                () -> count.with(value -> StackWalker.getInstance().walk(Stream::count));
        count.withAsync(value -> stage);
        var first = depth.get();
        for (int i = 0; i < MILLION / 2; i++) {
            count.with(value -> value[0]++);
            count.withAsync(value -> CompletableFuture.completedStage(value[0]++));
        }
        var last = depth.get();
        stage.complete("");
        assertThat(last).isCompletedWithValue(first.join());
        assertThat(count.with(value -> value[0])).isCompletedWithValue(MILLION);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, MILLION})
    @Tag("volume")
    void aMillionWithdrawnSectionsLeaveNothingBehind(int atATime) {
        log.withAsync(lines -> stage);
        var stays = log.with(List::size);
        long before = footprint(log);
        for (int i = 0; i < MILLION / atATime; i++) {
            List<CompletableFuture<?>> batch = new ArrayList<>();
            IntStream.range(0, atATime).forEach(j -> batch.add(log.with(List::size)));
            Collections.reverse(batch);
            batch.forEach(future -> future.complete(null));
        }
        assertThat(footprint(log)).isLessThan(before + 200);
        stage.complete("");
        assertThat(stays).isCompletedWithValue(0);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void dependentsThatKeepCallingNeedNoMoreStackThanOne(int mutexes) {
        List<AsyncMutex<Integer>> all =
                Stream.generate(() -> AsyncMutex.of(0)).limit(mutexes).toList();
        AtomicInteger rounds = new AtomicInteger();
        new Runnable() {
            @Override
            public void run() {
                AsyncMutex<Integer> mutex = all.get(rounds.get() % mutexes);
                if (rounds.incrementAndGet() < 100_000) {
                    mutex.run(outer -> mutex.run(inner -> {}).thenRun(this));
                }
            }
        }.run();
        assertThat(rounds).hasValue(100_000);
    }

    @Test
    void dependentFindsAnIdleMutexFree() {
        var again = log.withAsync(lines -> stage)
                .thenApply(done -> log.run(List::clear).isDone());
        stage.complete("");
        assertThat(again).isCompletedWithValue(true);
    }

    @Test
    void idleMutexKeepsNoWithdrawnSection() {
        log.withAsync(lines -> stage);
        List<CompletableFuture<Integer>> all =
                Stream.generate(() -> log.with(List::size)).limit(2_000).toList();
        all.subList(1_001, 2_000).forEach(future -> future.complete(0));
        stage.complete("");
        assertThat(footprint(log)).isLessThan(500);
    }

    @Test
    void endedSectionKeepsNeitherItsFunctionNorItsResult() {
        Object[] captured = {new Object()};
        WeakReference<Object> reference = new WeakReference<>(captured[0]);
        Function<Object, CompletableFuture<Object>> section = kept -> log.with(lines -> kept);
        assertThat(section.apply(captured[0]).isDone()).isTrue();
        captured[0] = null;
        assertCollected(reference);
        assertThat(log.isLocked()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void threadsLoseNoUpdateAndSeeEachEarlierFutureDone(boolean onExecutor) throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(2);
        AsyncMutex<int[]> count = onExecutor ? AsyncMutex.of(new int[1], pool) : AsyncMutex.of(new int[1]);
        AtomicInteger ran = new AtomicInteger();
        AtomicInteger early = new AtomicInteger();
        try {
            inParallel(3, worker -> {
                CompletableFuture<?> last = CompletableFuture.completedFuture(null);
                for (int i = 0; i < 10_000; i++) {
                    CompletableFuture<?> before = last;
                    last = count.withAsync(value -> {
                        early.addAndGet(before.isDone() ? 0 : 1);
                        int seen = value[0];
                        Runnable add = () -> value[0] = seen + 1;
                        return CompletableFuture.runAsync(add, ran.incrementAndGet() % 4 == 0 ? pool : Runnable::run);
                    });
                    count.with(value -> value[0]++ + ran.incrementAndGet()).cancel(false);
                    if (i % 3 == 0) {
                        last.get();
                    }
                }
            });
            assertThat(count.with(value -> value[0]).get()).isEqualTo(ran.get()).isGreaterThanOrEqualTo(30_000);
            assertThat(early).hasValue(0);
            assertThat(count.queueLength()).isZero();
        } finally {
            pool.shutdown();
        }
    }
}
