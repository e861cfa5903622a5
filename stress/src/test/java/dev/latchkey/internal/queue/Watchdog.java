package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Deadline;

/** Takes the place of the library's class of this name in the model checks, so that nothing mends a lost wake-up. */
public final class Watchdog {
    enum Need {}

    @SuppressWarnings("NonFinalStaticField")
    private static boolean signalWakes;

    private Watchdog() {}

    /** Whether a signal wakes its waiter at once, as it does while the real daemon is not running. */
    public static void setSignalWakes(boolean wakes) {
        signalWakes = wakes;
    }

    static long recheckNanos(WaitQueue lock, Waiter waiter, boolean first, long sleptNanos) {
        return Deadline.FOREVER;
    }

    public static void signalled(Waiter waiter) {
        if (signalWakes) {
            waiter.wake();
        }
    }

    public static void wakeSurely(Waiter waiter) {
        waiter.wake();
    }
}
