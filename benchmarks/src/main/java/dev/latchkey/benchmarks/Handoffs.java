package dev.latchkey.benchmarks;

import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.relax.Relax;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.Scope;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.State;

/** Threads that wait for each other. */
@State(org.openjdk.jmh.annotations.Scope.Benchmark)
public class Handoffs {
    private static final int EXCHANGES = 2_000;
    private static final int TASKS = 8;

    @Param("Parker")
    public String subject;

    /** One side's signal. */
    private record Bell(Runnable ring, ThrowingRunnable<Exception> hear) {}

    private Bell newBell() {
        if (subject.equals("Parker")) {
            Parker parker = new Parker();
            return new Bell(parker.unparker()::unpark, parker::park);
        }
        Semaphore semaphore = new Semaphore(0);
        return new Bell(semaphore::release, semaphore::acquire);
    }

    @Benchmark
    @OperationsPerInvocation(EXCHANGES)
    public void pingPong() throws Exception {
        Bell ping = newBell();
        Bell pong = newBell();
        repeatOnTwoThreads(
                () -> {
                    ping.ring().run();
                    pong.hear().run();
                },
                () -> {
                    ping.hear().run();
                    pong.ring().run();
                });
    }

    @Benchmark
    @OperationsPerInvocation(EXCHANGES)
    public void rounds() throws Exception {
        ThrowingRunnable<Exception> await = switch (subject) {
            case "Barrier" -> new Barrier(2)::await;
            case "Barrier.spinning" -> new Barrier(2, Relax.ADAPTIVE)::await;
            case "CyclicBarrier" -> new CyclicBarrier(2)::await;
            default -> throw Subjects.unknown(subject);
        };
        repeatOnTwoThreads(await, await);
    }

    private static void repeatOnTwoThreads(ThrowingRunnable<Exception> left, ThrowingRunnable<Exception> right)
            throws Exception {
        Scope.run(scope -> {
            scope.spawn(() -> repeat(left));
            repeat(right);
        });
    }

    private static void repeat(ThrowingRunnable<Exception> step) throws Exception {
        for (int i = 0; i < EXCHANGES; i++) {
            step.run();
        }
    }

    @Benchmark
    @OperationsPerInvocation(TASKS)
    public void platformTasks() throws InterruptedException {
        startAndJoin(Thread::new, TASKS);
    }

    /** Needs JDK 21, as does the next. */
    @Benchmark
    @OperationsPerInvocation(10_000)
    public void virtualTasks10k() throws InterruptedException {
        startAndJoin(Workers.virtualThreads(), 10_000);
    }

    @Benchmark
    @OperationsPerInvocation(100_000)
    public void virtualTasks100k() throws InterruptedException {
        startAndJoin(Workers.virtualThreads(), 100_000);
    }

    private void startAndJoin(ThreadFactory factory, int count) throws InterruptedException {
        if (subject.equals("Scope")) {
            Scope.run(factory, scope -> IntStream.range(0, count).forEach(i -> scope.spawn(() -> {})));
        } else {
            Workers.run(factory, count, worker -> {});
        }
    }
}
