package dev.latchkey.model;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;

/** Notices two writers, or a writer and a reader, inside at once. */
final class Room {
    private final AtomicInteger readers = new AtomicInteger();
    private boolean writing;

    void write() {
        Model.require(!writing, "two writers");
        writing = true;
        Model.require(readers.get() == 0, "a writer beside a reader");
        writing = false;
    }

    void read() {
        readers.incrementAndGet();
        Model.require(!writing, "a reader beside a writer");
        readers.decrementAndGet();
    }

    static void inside(Lock lock, Model.Step step) throws Exception {
        lock.lock();
        try {
            step.run();
        } finally {
            lock.unlock();
        }
    }

    /** Runs the step unless the wait for the lock times out. */
    static void insideUnlessLate(Lock lock, Model.Step step) throws Exception {
        if (lock.tryLock(5, TimeUnit.MILLISECONDS)) {
            step.run();
            lock.unlock();
        }
    }

    static void insideIfFree(Lock lock, Model.Step step) throws Exception {
        if (lock.tryLock()) {
            step.run();
            lock.unlock();
        }
    }

    /** A try that keeps its turn fails on a FIFO lock with anything left in its queue. */
    static void requireIdle(Lock lock) throws InterruptedException {
        Model.require(lock.tryLock(0, TimeUnit.SECONDS), "the lock did not end free");
        lock.unlock();
    }
}
