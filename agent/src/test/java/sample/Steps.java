package sample;

import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;

/** What the sample programs write their transcripts with. */
final class Steps {
    interface Action {
        void run() throws Exception;
    }

    private Steps() {}

    /** Prints the result, or the class of what was thrown. */
    static void show(String what, Callable<?> step) {
        try {
            System.out.println(what + ": " + step.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e.getClass().getName());
        }
    }

    static void attempt(String what, Action action) {
        show(what, () -> {
            action.run();
            return "returned";
        });
    }

    static Thread start(String what, Action action) {
        Thread thread = new Thread(() -> attempt(what, action), what);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    static void until(BooleanSupplier done) throws InterruptedException {
        while (!done.getAsBoolean()) {
            Thread.sleep(1);
        }
    }

    static boolean isFreeForOthers(Lock lock) throws Exception {
        FutureTask<Boolean> attempt = new FutureTask<>(() -> {
            boolean got = lock.tryLock();
            if (got) {
                lock.unlock();
            }
            return got;
        });
        new Thread(attempt).start();
        return attempt.get();
    }

    static void lockAndUnlock(Lock lock) throws InterruptedException {
        lock.lockInterruptibly();
        lock.unlock();
    }

    static String withoutHash(Object lock) {
        return lock.toString().replace(Integer.toHexString(lock.hashCode()), "hash");
    }
}
