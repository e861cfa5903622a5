package dev.latchkey.agent.internal.swap;

import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Stands in for the JDK's final queries, which a swapped lock cannot override. A read-write lock has waiters in the
 * inherited queue too: see {@link SwappedReadWriteLock#waitInVain}.
 */
public final class Queries {
    private Queries() {}

    public static int getQueueLength(ReentrantLock lock) {
        return lock instanceof SwappedLock swapped ? swapped.ours.getQueueLength() : lock.getQueueLength();
    }

    public static boolean hasQueuedThreads(ReentrantLock lock) {
        return lock instanceof SwappedLock swapped ? swapped.ours.hasQueuedThreads() : lock.hasQueuedThreads();
    }

    public static boolean hasQueuedThread(ReentrantLock lock, Thread thread) {
        return lock instanceof SwappedLock swapped
                ? swapped.ours.hasQueuedThread(thread)
                : lock.hasQueuedThread(thread);
    }

    public static int getQueueLength(ReentrantReadWriteLock lock) {
        return lock.getQueueLength()
                + (lock instanceof SwappedReadWriteLock swapped ? swapped.ours.getQueueLength() : 0);
    }

    public static boolean hasQueuedThreads(ReentrantReadWriteLock lock) {
        return lock.hasQueuedThreads()
                || (lock instanceof SwappedReadWriteLock swapped && swapped.ours.hasQueuedThreads());
    }

    public static boolean hasQueuedThread(ReentrantReadWriteLock lock, Thread thread) {
        return lock.hasQueuedThread(thread)
                || (lock instanceof SwappedReadWriteLock swapped && swapped.ours.hasQueuedThread(thread));
    }
}
