package dev.latchkey.internal.observe;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.ThreadIds;
import org.jspecify.annotations.Nullable;

/**
 * Tells the flight recorder of waits and holds, where the JDK image has one. No failure of its ever reaches a waiter.
 */
public final class Recording {
    /** Plain: a stale true only costs one more failure. */
    private static boolean available = isInImage();

    private Recording() {}

    private static boolean isInImage() {
        try {
            Handles.initialize(lookup(), Events.class);
            return true;
        } catch (LinkageError | SecurityException absent) {
            return false;
        }
    }

    static @Nullable RecordedWait prepare(QueuedWait wait) {
        return wait.isForEvent() ? null : make(false);
    }

    /** Begins a wait in lockWhen or await. */
    public static @Nullable RecordedWait beginValueWait() {
        RecordedWait event = make(true);
        if (event != null) {
            event.start(ThreadIds.NONE);
        }
        return event;
    }

    private static @Nullable RecordedWait make(boolean forValue) {
        try {
            if (available && Events.hasRecorder()) {
                Profiles.setRecorded(Events.wantsHolds()); // Holds matter only once there is a wait.
                return forValue ? Events.valueWait() : Events.lockWait();
            }
        } catch (LinkageError | SecurityException forGood) {
            available = false;
        } catch (VirtualMachineError noRoom) {
            // This wait goes unrecorded.
        }
        return null;
    }

    public static void finish(
            @Nullable RecordedWait event, Object lock, @Nullable String name, Mode wanted, boolean succeeded) {
        try {
            if (event != null) {
                event.finish(lock, name, wanted, succeeded);
            }
        } catch (VirtualMachineError | LinkageError noRoom) {
            // As above.
        }
    }
}
