package dev.latchkey.thread;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Deadline;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads that time all scopes. They end soon after the last timeout is cancelled or has fired. */
final class Timeouts {
    private static final long IDLE_MILLIS = 50;
    private static final ScheduledThreadPoolExecutor TIMER =
            new ScheduledThreadPoolExecutor(1, work -> Daemons.create("latchkey-timeouts", work));

    /**
     * An interrupt can take long, since it closes the task's channel. So no timeout's action waits behind another's.
     */
    private static final Executor ACTIONS = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            IDLE_MILLIS,
            TimeUnit.MILLISECONDS,
            new SynchronousQueue<>(),
            work -> Daemons.create("latchkey-timeouts-cancelling", work));

    static {
        TIMER.setRemoveOnCancelPolicy(true);
        TIMER.setKeepAliveTime(IDLE_MILLIS, TimeUnit.MILLISECONDS);
        TIMER.allowCoreThreadTimeOut(true);
    }

    private Timeouts() {}

    static Future<?> schedule(Runnable action, long deadline) {
        return TIMER.schedule(() -> fire(action), Deadline.remainingNanos(deadline), TimeUnit.NANOSECONDS);
    }

    private static void fire(Runnable action) {
        try {
            ACTIONS.execute(action);
        } catch (Throwable cannotStartAThread) {
            action.run();
        }
    }
}
