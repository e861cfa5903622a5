package dev.latchkey.internal.jvm;

/** Moves an interrupt between the flag and an exception. Nothing may ask a thread's own {@code isInterrupted()}. */
public final class Interrupts {
    private Interrupts() {}

    public static void throwIfInterrupted() throws InterruptedException {
        if (Thread.interrupted()) {
            throw exception();
        }
    }

    public static InterruptedException exception() {
        return new InterruptedException(Thread.currentThread().getName() + " was interrupted");
    }

    /** Sets the flag again. It throws nothing, since the caller may have just taken a lock. */
    public static void restore() {
        try {
            Thread.currentThread().interrupt();
        } catch (Throwable fromAnOverride) {
            // A lost interrupt does less harm than a lock that nobody will release.
        }
    }
}
