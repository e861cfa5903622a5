package dev.latchkey.internal.observe;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.Handles;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/** Makes the flight recorder's events. Their classes take a while to load, so ask {@link #hasRecorder} first. */
final class Events {
    static {
        Handles.initialize(lookup(), FlightRecorder.class);
    }

    private Events() {}

    static boolean hasRecorder() {
        return FlightRecorder.isInitialized();
    }

    static @Nullable RecordedWait lockWait() {
        LockWaitEvent event = new LockWaitEvent();
        return event.isEnabled() ? event : null;
    }

    static @Nullable RecordedWait valueWait() {
        ValueWaitEvent event = new ValueWaitEvent();
        return event.isEnabled() ? event : null;
    }

    static boolean wantsHolds() {
        return new ContendedHoldEvent().isEnabled();
    }

    static void hold(Object lock, @Nullable String name, long waitNanos) {
        ContendedHoldEvent event = new ContendedHoldEvent();
        event.identify(lock, name);
        event.waitCaused = waitNanos;
        event.commit();
    }
}
