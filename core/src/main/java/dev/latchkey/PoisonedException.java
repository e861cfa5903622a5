package dev.latchkey;

import java.io.Serial;

/**
 * Says that a {@link PoisonMutex} may hold a half-changed value. Its cause is what the lambda threw.
 *
 * <pre>{@code
 * PoisonMutex<List<String>> names = PoisonMutex.of(new ArrayList<>());
 * try {
 *     names.run(list -> list.add("next"));
 * } catch (PoisonedException e) {
 *     names.recover(damaged -> new ArrayList<>());
 * }
 * }</pre>
 */
public final class PoisonedException extends IllegalStateException {
    @Serial
    private static final long serialVersionUID = 1;

    PoisonedException(Throwable cause) {
        super(
                "This PoisonMutex may hold a half-changed value, since a lambda threw " + cause
                        + "; call recover to repair it",
                cause);
    }
}
