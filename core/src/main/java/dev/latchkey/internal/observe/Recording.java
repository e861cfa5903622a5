package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Handles;
import org.jspecify.annotations.Nullable;

/** Tells the flight recorder of waits, where the JDK image has one. No failure of its ever reaches a waiter. */
final class Recording {
    /** Plain: a stale true only costs one more failure. */
    private static boolean available = hasRecorder();

    private Recording() {}

    private static boolean hasRecorder() {
        try {
            Handles.initialize(LockWaitEvent.Maker.class);
            return true;
        } catch (LinkageError | SecurityException absent) {
            return false;
        }
    }

    static @Nullable RecordedWait prepare(QueuedWait wait) {
        try {
            return available && !wait.isForEvent() ? LockWaitEvent.Maker.make() : null;
        } catch (LinkageError | SecurityException forGood) {
            available = false;
        } catch (VirtualMachineError noRoom) {
            // This wait goes unrecorded.
        }
        return null;
    }

    static void finish(QueuedWait wait, boolean acquired) {
        RecordedWait event = wait.recorded;
        try {
            if (event != null) {
                event.finish(wait, acquired);
            }
        } catch (VirtualMachineError | LinkageError noRoom) {
            // As above.
        }
    }
}
