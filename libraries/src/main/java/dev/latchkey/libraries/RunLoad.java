package dev.latchkey.libraries;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import java.util.Scanner;
import java.util.SplittableRandom;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Runs one library's load and checks its result: {@code RunLoad LIBRARY [MILLIS]}. Without a time it takes turns: it
 * runs for each number of milliseconds on its input, answers with the operations a second, and rests in between.
 */
public final class RunLoad {
    private final CyclicBarrier turn;
    private final AtomicLong steps = new AtomicLong();
    private volatile boolean running;

    private RunLoad(Load load) throws Exception {
        turn = new CyclicBarrier(load.callers() + 1);
        for (int i = 0; i < load.callers(); i++) {
            Load.Step step = load.stepOf(i);
            SplittableRandom random = new SplittableRandom(i);
            Thread caller = new Thread(() -> repeat(step, random.split()), "caller-" + i);
            caller.setDaemon(true);
            caller.start();
        }
    }

    public static void main(String[] args) throws Exception {
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            failure.printStackTrace();
            Runtime.getRuntime().halt(1);
        });
        Library library = Library.valueOf(args[0].toUpperCase(Locale.ROOT));
        Load load = library.open();
        RunLoad run = new RunLoad(load);
        Scanner turns = args.length > 1 ? new Scanner(args[1]) : new Scanner(System.in, UTF_8);
        while (turns.hasNextLong()) {
            System.out.println(run.forMillis(turns.nextLong()) + " operations a second");
        }
        load.finish(run.steps.get());
        System.out.println(library.title + " gave the right result");
    }

    private long forMillis(long millis) throws Exception {
        long before = steps.get();
        long start = System.nanoTime();
        running = true;
        turn.await();
        Thread.sleep(millis);
        running = false;
        turn.await(1, TimeUnit.MINUTES); // A caller that hangs fails the process.
        return Math.round((steps.get() - before) * 1e9 / (System.nanoTime() - start));
    }

    private void repeat(Load.Step step, SplittableRandom random) {
        try {
            while (true) {
                turn.await();
                long done = 0;
                for (; running; done++) {
                    step.take(random);
                }
                steps.addAndGet(done);
                turn.await();
            }
        } catch (Exception e) {
            throw new IllegalStateException("A step failed", e);
        }
    }
}
