package dev.latchkey.function;

/**
 * An action that may throw a checked exception.
 *
 * <pre>{@code
 * ThrowingRunnable<InterruptedException> nap = () -> Thread.sleep(10);
 * }</pre>
 *
 * @param <X> what it may throw
 */
@FunctionalInterface
public interface ThrowingRunnable<X extends Throwable> {
    /** Performs the action. */
    void run() throws X;
}
