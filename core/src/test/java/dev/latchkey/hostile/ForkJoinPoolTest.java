package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Lazy;
import dev.latchkey.testing.Agent;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Waits for events on the only worker of a pool. */
@Tag("once")
class ForkJoinPoolTest {
    @Test
    void fullPoolRunsTheTaskThatBringsTheEvent() throws Exception {
        assertThat(Fork.plain(FullPool.class, List.of())).isEqualTo("finished");
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both futures are awaited.
    static final class FullPool {
        public static void main(String[] args) {
            Event.all()
                    .forEach((name, events) -> Fork.named(name, () -> {
                        Event event = events.call();
                        ForkJoinPool pool = new ForkJoinPool(1);
                        result(result(pool.submit(() -> {
                            Future<Void> bringer = pool.submit(task(event.bringing()));
                            event.waiting().run();
                            return bringer;
                        })));
                        pool.shutdown();
                    }));
            System.out.println("finished");
        }
    }

    @Test
    void waitParksPlainlyInAPoolThatRefusesToGrow() throws Exception {
        assertThat(Fork.plain(RefusingPool.class, List.of())).isEqualTo("finished");
    }

    static final class RefusingPool {
        public static void main(String[] args) {
            Event.all()
                    .forEach((name, events) -> Fork.named(name, () -> {
                        Event event = events.call();
                        AtomicBoolean refused = new AtomicBoolean();
                        ForkJoinPool pool = new ForkJoinPool(
                                1,
                                ForkJoinPool.defaultForkJoinWorkerThreadFactory,
                                null,
                                false,
                                1,
                                1,
                                1,
                                saturated -> {
                                    refused.set(true);
                                    return false; // The pool then throws.
                                },
                                1,
                                TimeUnit.MINUTES);
                        Future<Void> waiter = pool.submit(task(event.waiting()));
                        Fork.spinUntil(() -> refused.get() || waiter.isDone());
                        assertThat(waiter).isNotDone();
                        event.bringing().run();
                        result(waiter);
                        pool.shutdown();
                    }));
            System.out.println("finished");
        }
    }

    @Test
    void lazyNamesHelpingAsACauseOfRecursion() throws Exception {
        assertThat(Fork.plain(Helping.class, List.of())).contains("IllegalStateException", "ForkJoinPool");
    }

    static final class Helping {
        public static void main(String[] args) throws Exception {
            AtomicReference<Lazy<String>> lazy = new AtomicReference<>();
            Callable<String> helped = () -> {
                try {
                    return lazy.get().get();
                } catch (IllegalStateException e) {
                    return e.toString();
                }
            };
            lazy.set(Lazy.of(() -> ForkJoinTask.adapt(helped).fork().join()));
            System.out.println(
                    result(new ForkJoinPool(1).submit(() -> lazy.get().get())));
        }
    }

    private static Callable<Void> task(Agent.Step step) {
        return () -> {
            step.run();
            return null;
        };
    }

    /** Polls first, since get may run the task on the calling thread. */
    private static <T> T result(Future<T> task) throws Exception {
        Fork.spinUntil(task::isDone);
        return task.get();
    }
}
