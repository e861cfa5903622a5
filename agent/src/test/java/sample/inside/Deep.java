package sample.inside;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Its first class with a lock is loaded at the very end of the stack, and a second one with room to spare. */
public final class Deep {
    private Deep() {}

    static final class First {
        private First() {}

        static Lock make() {
            return new ReentrantLock();
        }
    }

    public static void main(String[] args) {
        Thread.setDefaultUncaughtExceptionHandler(
                (thread, failure) -> Runtime.getRuntime().halt(99));
        Lock lock = dive();
        lock.lock();
        lock.unlock();
        System.out.println(Makers.lock(false).getClass() != ReentrantLock.class);
    }

    @SuppressWarnings("InfiniteRecursion")
    private static Lock dive() {
        try {
            return dive();
        } catch (StackOverflowError e) {
            return First.make();
        }
    }
}
