package dev.latchkey.benchmarks;

import java.util.ArrayDeque;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Two producers and two consumers on the textbook queue: one lock and two conditions. */
@State(Scope.Benchmark)
public class BoundedQueue {
    private static final int CAPACITY = 128;
    private static final int ITEMS_EACH = 100_000;

    @Param("ReentrantParkingLock")
    public String subject;

    private final ArrayDeque<Object> items = new ArrayDeque<>(CAPACITY);
    private Lock lock;
    private Condition notFull;
    private Condition notEmpty;

    @Setup
    public void setUp() {
        lock = Subjects.lock(subject);
        notFull = lock.newCondition();
        notEmpty = lock.newCondition();
    }

    @Benchmark
    @OperationsPerInvocation(2 * ITEMS_EACH)
    public void transfer() throws InterruptedException {
        Workers.run(Thread::new, 4, worker -> {
            for (int i = 0; i < ITEMS_EACH; i++) {
                if (worker % 2 == 0) {
                    put();
                } else {
                    take();
                }
            }
        });
    }

    private void put() {
        lock.lock();
        try {
            while (items.size() == CAPACITY) {
                notFull.awaitUninterruptibly();
            }
            items.add(this);
            notEmpty.signal();
        } finally {
            lock.unlock();
        }
    }

    private void take() {
        lock.lock();
        try {
            while (items.isEmpty()) {
                notEmpty.awaitUninterruptibly();
            }
            items.remove();
            notFull.signal();
        } finally {
            lock.unlock();
        }
    }
}
