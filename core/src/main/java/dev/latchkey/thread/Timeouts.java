package dev.latchkey.thread;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Deadline;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The one thread that times all scopes. It ends soon after the last timeout is cancelled or has fired. */
final class Timeouts {
    private static final long IDLE_MILLIS = 50;
    private static final ScheduledThreadPoolExecutor TIMER =
            new ScheduledThreadPoolExecutor(1, work -> Daemons.create("latchkey-timeouts", work));

    static {
        TIMER.setRemoveOnCancelPolicy(true);
        TIMER.setKeepAliveTime(IDLE_MILLIS, TimeUnit.MILLISECONDS);
        TIMER.allowCoreThreadTimeOut(true);
    }

    private Timeouts() {}

    static Future<?> schedule(Runnable action, long deadline) {
        return TIMER.schedule(action, Deadline.remainingNanos(deadline), TimeUnit.NANOSECONDS);
    }
}
