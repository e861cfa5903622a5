package dev.latchkey.outcome;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Outcome} that is known not to be a success.
 *
 * <pre>{@code
 * Aberration<Busy, FillState> error = OptionLock.empty().tryTake().errorOrThrow();
 * System.out.println(error.isMistake() ? "try again" : "give up");
 * }</pre>
 *
 * @param <M> the type of a mistake
 * @param <F> the type of a failure
 */
public sealed interface Aberration<M, F> {
    /**
     * The operation did not work, and might next time.
     *
     * @param value why
     */
    record Mistake<M, F>(M value) implements Aberration<M, F> {
        /** Refuses null. */
        public Mistake {
            requireNonNull(value, "mistake");
        }
    }

    /**
     * The operation did not work, and repeating it will not help.
     *
     * @param value why
     */
    record Failure<M, F>(F value) implements Aberration<M, F> {
        /** Refuses null. */
        public Failure {
            requireNonNull(value, "failure");
        }
    }

    /** Returns the same answer as an outcome, which has the methods for working with it. */
    default <S extends @Nullable Object> Outcome<S, M, F> toOutcome() {
        return this instanceof Mistake<M, F> mistake
                ? new Outcome.Mistake<S, M, F>(mistake.value())
                : new Outcome.Failure<S, M, F>(((Failure<M, F>) this).value());
    }

    /** Returns whether this is a mistake. */
    default boolean isMistake() {
        return this instanceof Mistake;
    }

    /** Returns whether this is a failure. */
    default boolean isFailure() {
        return this instanceof Failure;
    }

    /** Returns the value of a mistake. */
    default Optional<M> mistake() {
        return toOutcome().mistake();
    }

    /** Returns the value of a failure. */
    default Optional<F> failure() {
        return toOutcome().failure();
    }
}
