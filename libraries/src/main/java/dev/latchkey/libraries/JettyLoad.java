package dev.latchkey.libraries;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Half the threads hand batches of small tasks to a thread pool, which is the other half, and wait for them. */
final class JettyLoad implements Load {
    private static final int BATCH = 32;

    private final QueuedThreadPool pool = new QueuedThreadPool(THREADS / 2, THREADS / 2);
    private final LongAdder tasks = new LongAdder();

    JettyLoad() throws Exception {
        pool.setReservedThreads(0);
        pool.start();
    }

    @Override
    public int callers() {
        return THREADS / 2;
    }

    @Override
    public Step stepOf(int caller) {
        return random -> {
            CountDownLatch done = new CountDownLatch(BATCH);
            for (int i = 0; i < BATCH; i++) {
                pool.execute(() -> {
                    tasks.increment();
                    done.countDown();
                });
            }
            done.await();
        };
    }

    @Override
    public void finish(long steps) throws Exception {
        pool.stop();
        Load.expect("The count of tasks that ran", tasks.sum(), steps * BATCH);
    }
}
