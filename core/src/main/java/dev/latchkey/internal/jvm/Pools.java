package dev.latchkey.internal.jvm;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import org.jspecify.annotations.Nullable;

/** Tells a {@link ForkJoinPool} that one of its workers blocks, so that it can start another. */
public final class Pools implements ForkJoinPool.ManagedBlocker {
    private final Runnable wait;
    private boolean ran;
    private @Nullable Throwable thrown;

    private Pools(Runnable wait) {
        this.wait = wait;
    }

    public static boolean isWorker() {
        return Thread.currentThread() instanceof ForkJoinWorkerThread;
    }

    /** Runs {@code wait} once, whatever the pool says. The pool may use up the thread's permit before that. */
    public static void block(Runnable wait) {
        Pools blocker = new Pools(wait);
        try {
            if (isWorker()) {
                ForkJoinPool.managedBlock(blocker);
            }
        } catch (Throwable refused) {
            // The pool is at its limit, is stopping, or cannot start a thread. None of that is the caller's concern.
        }
        if (!blocker.ran) {
            wait.run();
        } else if (blocker.thrown != null) {
            throw Throwables.rethrow(blocker.thrown);
        }
    }

    @Override
    public boolean block() {
        ran = true;
        try {
            wait.run();
        } catch (Throwable t) {
            thrown = t;
        }
        return true;
    }

    @Override
    public boolean isReleasable() {
        return ran;
    }
}
