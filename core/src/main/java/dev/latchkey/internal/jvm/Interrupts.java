package dev.latchkey.internal.jvm;

/** Turns the interrupt flag into an exception. Internal waits only return false and leave the flag set. */
public final class Interrupts {
    private Interrupts() {}

    public static void throwIfInterrupted() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException(Thread.currentThread().getName() + " was interrupted");
        }
    }

    /** Passes on the result of an interruptible wait, unless an interrupt is what ended it. */
    public static boolean unlessInterrupted(boolean succeeded) throws InterruptedException {
        if (!succeeded) {
            throwIfInterrupted();
        }
        return succeeded;
    }
}
