package dev.latchkey.libraries;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLongArray;

/** Runs one library's load, checks its result, and prints the speed: {@code RunLoad LIBRARY WARM_MILLIS MILLIS}. */
public final class RunLoad {
    /** Keeps the callers' counts on cache lines of their own. */
    private static final int STRIDE = 32;

    private final AtomicLongArray counts = new AtomicLongArray((Load.THREADS + 1) * STRIDE);
    private volatile boolean stopped;

    private RunLoad() {}

    public static void main(String[] args) throws Exception {
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            failure.printStackTrace();
            Runtime.getRuntime().halt(1);
        });
        Library library = Library.valueOf(args[0].toUpperCase(Locale.ROOT));
        long rate = new RunLoad().run(library.open(), Long.parseLong(args[1]), Long.parseLong(args[2]));
        System.out.println(rate + " operations a second on " + library.title + ", with the right result");
    }

    private long run(Load load, long warmMillis, long millis) throws Exception {
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < load.callers(); i++) {
            int caller = i;
            Load.Step step = load.stepOf(caller);
            threads.add(new Thread(() -> repeat(step, caller), "caller-" + caller));
        }
        threads.forEach(Thread::start);
        Thread.sleep(warmMillis);
        long before = steps();
        long start = System.nanoTime();
        Thread.sleep(millis);
        long rate = Math.round((steps() - before) * 1e9 / (System.nanoTime() - start));
        stopped = true;
        for (Thread thread : threads) {
            thread.join();
        }
        load.finish(steps());
        return rate;
    }

    private void repeat(Load.Step step, int caller) {
        SplittableRandom random = new SplittableRandom(caller);
        try {
            for (long done = 1; !stopped; done++) {
                step.take(random);
                counts.setOpaque((caller + 1) * STRIDE, done); // It is an estimate until the thread has been joined.
            }
        } catch (Exception e) {
            throw new IllegalStateException("A step failed", e);
        }
    }

    private long steps() {
        long sum = 0;
        for (int i = STRIDE; i < counts.length(); i += STRIDE) {
            sum += counts.get(i);
        }
        return sum;
    }
}
