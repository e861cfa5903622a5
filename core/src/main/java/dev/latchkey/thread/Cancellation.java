package dev.latchkey.thread;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What started the cancellation of a {@link Scope}.
 *
 * @param cause the first failure, or the timeout; null for a call of cancel or an interrupt
 * @param byBody whether that failure was the body's
 */
record Cancellation(@Nullable Throwable cause, boolean byBody) {
    static final Cancellation REQUESTED = new Cancellation(null, false);

    /** Stands for a timeout until there is memory for its exception. Tell it from the other by identity. */
    static final Cancellation TIMED_OUT_ON_A_FULL_HEAP = new Cancellation(null, false);

    /** Returns the exception that has the cause first, and then those of {@code later} that are not it or about it. */
    ScopeException toException(List<Throwable> later) {
        List<Throwable> failures = new ArrayList<>(List.of(requireNonNull(cause)));
        later.stream().filter(failure -> !explains(failure)).forEach(failures::add);
        return new ScopeException("The scope was cancelled by " + cause, failures);
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean explains(Throwable failure) {
        return failure == cause || (failure instanceof ScopeException && failure.getCause() == cause);
    }
}
