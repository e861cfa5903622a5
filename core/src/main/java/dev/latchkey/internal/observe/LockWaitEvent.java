package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Handles;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

/** The flight recorder's event. Its name and its fields are public. */
@Name("dev.latchkey.LockWait")
@Label("Lock Wait")
@Category("Latchkey")
@Description("A thread's whole wait in the queue of a lock")
@Threshold("20 ms")
final class LockWaitEvent extends Event implements RecordedWait {
    @Label("Lock Name")
    @Nullable
    String lockName;

    @Label("Mode")
    @Nullable
    String mode;

    @Label("Holder")
    @Description("The id of the exclusive holder as the wait began, or 0")
    long holderId;

    @Label("Acquired")
    boolean acquired;

    /** Keeps the event's class from being loaded, which takes a while, until there has been a recorder. */
    static final class Maker {
        static {
            Handles.initialize(FlightRecorder.class);
        }

        private Maker() {}

        static @Nullable RecordedWait make() {
            if (!FlightRecorder.isInitialized()) {
                return null;
            }
            LockWaitEvent event = new LockWaitEvent();
            return event.isEnabled() ? event : null;
        }
    }

    @Override
    public void start(long holder) {
        holderId = holder;
        begin();
    }

    @Override
    public void finish(QueuedWait wait, boolean gotLock) {
        end();
        if (shouldCommit()) {
            lockName = wait.lockName();
            mode = wait.mode().shown().name();
            acquired = gotLock;
            commit();
        }
    }
}
