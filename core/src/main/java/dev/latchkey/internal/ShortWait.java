package dev.latchkey.internal;

import java.util.function.BooleanSupplier;

/** Waits some microseconds for an event that another running thread is about to cause, which spares both a sleep. */
public final class ShortWait {
    /** With the pause below, time for a partner on another core to answer. */
    private static final int LOOKS = Platform.spinRounds(16);

    private static final long PAUSE_NANOS = 100;

    /** These let a partner on the same core run, and outlast the wake-up of one that had gone to sleep. */
    private static final int YIELDS = Platform.spinRounds(12);

    private ShortWait() {}

    /** Returns whether {@code happened} came true in that time. */
    public static boolean until(BooleanSupplier happened, long deadline) {
        for (int look = 0; !happened.getAsBoolean(); look++) {
            if (look == LOOKS + YIELDS || Deadline.hasPassed(deadline)) {
                return false;
            }
            if (look < LOOKS) {
                Platform.spinFor(PAUSE_NANOS);
            } else {
                Platform.yieldProcessor();
            }
        }
        return true;
    }
}
