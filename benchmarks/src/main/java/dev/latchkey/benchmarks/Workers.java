package dev.latchkey.benchmarks;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;

/** Starts threads and joins them, with the JDK alone, so that every subject pays the same for it. */
public final class Workers {
    private Workers() {}

    public static void run(ThreadFactory factory, int count, IntConsumer work) throws InterruptedException {
        Thread[] threads = new Thread[count];
        AtomicReference<Throwable> failure = new AtomicReference<>();
        for (int i = 0; i < count; i++) {
            int worker = i;
            threads[i] = factory.newThread(() -> work.accept(worker));
            threads[i].setUncaughtExceptionHandler((thread, thrown) -> failure.set(thrown));
            threads[i].start();
        }
        for (Thread thread : threads) {
            thread.join();
        }
        if (failure.get() != null) {
            throw new IllegalStateException("A worker failed", failure.get());
        }
    }

    public static ThreadFactory virtualThreads() {
        try {
            Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
            return (ThreadFactory) Class.forName("java.lang.Thread$Builder")
                    .getMethod("factory")
                    .invoke(builder);
        } catch (ReflectiveOperationException e) {
            throw new UnsupportedOperationException("Virtual threads need JDK 21", e);
        }
    }
}
