package dev.latchkey.internal.event;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.queue.WaitQueue;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One thread's wait for a condition's signal, and then for its lock. */
final class ConditionWaiter extends EventWaiter {
    /** The time of the wall clock at which it gives up, if it has that in place of a deadline. */
    private final OptionalLong dateMillis;

    // Plain: the links of a ConditionQueue, which its lock guards.
    @Nullable
    ConditionWaiter earlier;

    @Nullable
    ConditionWaiter later;

    // Plain: only the waiting thread uses these.
    boolean gaveUpOnInterrupt;

    @Nullable
    Throwable failure;

    ConditionWaiter(@Nullable WaitQueue queue, long deadline, OptionalLong dateMillis, boolean interruptible) {
        super(queue, deadline, interruptible);
        this.dateMillis = dateMillis;
    }

    /** Runs with the lock released, and throws nothing. On a parking lock it ends by taking the lock again. */
    void awaitSignal(Object condition) {
        try {
            boolean waiting = true;
            while (waiting && !isSignalled()) {
                gaveUpOnInterrupt = isInterrupted();
                waiting = !gaveUpOnInterrupt && await(condition, Deadline.FOREVER);
            }
        } catch (Throwable cannotPark) {
            failure = cannotPark;
        }
        boolean cancelled = cancel();
        WaitQueue line = queue;
        if (line != null) {
            waitForEver();
            line.observer.woke(this);
            if (cancelled) {
                line.join(this);
            }
            retake(line);
        }
    }

    private void retake(WaitQueue line) {
        while (true) {
            try {
                line.waitInLine(this, false);
                break;
            } catch (VirtualMachineError cannotPark) {
                // Parking a virtual thread takes memory. The caller must get its lock back, so this one keeps trying.
            }
        }
        line.leave(this, true);
    }

    @Override
    boolean sleep(Object blocker, long recheckNanos) {
        if (dateMillis.isEmpty()) {
            return super.sleep(blocker, recheckNanos);
        }
        boolean inTime = Scheduler.now().toEpochMilli() < dateMillis.getAsLong();
        if (inTime && isArmed()) {
            Scheduler.parkUntil(blocker, dateMillis.getAsLong());
        }
        return inTime;
    }

    @Override
    public long deadline() {
        return isSignalled() ? Deadline.NEVER : super.deadline();
    }
}
