package dev.latchkey.thread;

import java.io.Serial;
import java.util.List;

/**
 * One or more tasks of a {@link Scope} failed, or it timed out. The first failure is the cause, and the others are
 * suppressed.
 *
 * <pre>{@code
 * try {
 *     Scope.run(scope -> scope.spawn(() -> Files.delete(Path.of("absent"))));
 * } catch (ScopeException e) {
 *     e.failures().forEach(System.err::println);
 * }
 * }</pre>
 */
public final class ScopeException extends RuntimeException {
    @Serial
    private static final long serialVersionUID = 1;

    /** What the tasks threw. */
    private final Throwable[] failures;

    ScopeException(List<Throwable> failures) {
        this(
                failures.size() == 1
                        ? "A task failed: " + failures.get(0)
                        : failures.size() + " tasks failed, the first with " + failures.get(0),
                failures);
    }

    ScopeException(String message, List<Throwable> failures) {
        super(message, failures.get(0));
        this.failures = failures.toArray(Throwable[]::new);
        failures.stream().skip(1).forEach(this::addSuppressed);
    }

    /** Returns what the tasks threw, in the order in which they ended. What cancelled the scope comes first. */
    public List<Throwable> failures() {
        return List.of(failures);
    }
}
