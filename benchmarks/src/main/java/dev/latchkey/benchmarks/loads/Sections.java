package dev.latchkey.benchmarks.loads;

import com.google.common.util.concurrent.ExecutionSequencer;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.MoreExecutors;
import dev.latchkey.AsyncMutex;
import dev.latchkey.benchmarks.paired.Load;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlin.coroutines.EmptyCoroutineContext;
import kotlin.coroutines.intrinsics.IntrinsicsKt;
import kotlinx.coroutines.sync.Mutex;
import kotlinx.coroutines.sync.MutexKt;

/** Asynchronous sections that increment a counter, and whose stage is complete at once. */
final class Sections implements Load {
    private final Supplier<Future<?>> submit;
    private final int atATime;

    /** Each thread submits so many sections, and then waits for the last. */
    Sections(String subject, int atATime) {
        this.atATime = atATime;
        long[] count = {0};
        submit = switch (subject) {
            case "AsyncMutex" -> ours(count);
            case "ExecutionSequencer" -> guava(count);
            case "kotlinx Mutex" -> kotlinx(count);
            default -> throw new IllegalArgumentException("No asynchronous lock is called " + subject);
        };
    }

    private static Supplier<Future<?>> ours(long[] count) {
        AsyncMutex<long[]> mutex = AsyncMutex.of(count);
        return () -> mutex.withAsync(value -> CompletableFuture.completedFuture(++value[0] > 0));
    }

    private static Supplier<Future<?>> guava(long[] count) {
        ExecutionSequencer sequencer = ExecutionSequencer.create();
        return () ->
                sequencer.submitAsync(() -> Futures.immediateFuture(++count[0] > 0), MoreExecutors.directExecutor());
    }

    /** Does what a coroutine under runBlocking does: it goes on at once, or its thread sleeps until it is resumed. */
    private static Supplier<Future<?>> kotlinx(long[] count) {
        Mutex mutex = MutexKt.Mutex(false);
        Future<?> done = CompletableFuture.completedFuture(true);
        return () -> {
            Resumption resumption = new Resumption();
            if (IntrinsicsKt.getCOROUTINE_SUSPENDED().equals(mutex.lock(null, resumption))) {
                resumption.join();
            }
            count[0]++;
            mutex.unlock(null);
            return done;
        };
    }

    private static final class Resumption extends CompletableFuture<Object> implements Continuation<Unit> {
        @Override
        public CoroutineContext getContext() {
            return EmptyCoroutineContext.INSTANCE;
        }

        @Override
        public void resumeWith(Object result) {
            complete(result);
        }
    }

    @Override
    public Worker worker(int index) {
        return () -> {
            for (int i = 1; i <= Loads.BATCH; i++) {
                Future<?> section = submit.get();
                if (i % atATime == 0) {
                    section.get();
                }
            }
            return Loads.BATCH;
        };
    }
}
