package dev.latchkey.outcome;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.jspecify.annotations.NonNull;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Outcome} that is known not to be a failure.
 *
 * <pre>{@code
 * Concern<String, Busy> answer = OptionLock.of("job").tryTake().acclimate(state -> new IllegalStateException());
 * if (answer instanceof Concern.Success<String, Busy> success) {
 *     System.out.println(success.value());
 * }
 * }</pre>
 *
 * @param <S> the type of a success
 * @param <M> the type of a mistake
 */
public sealed interface Concern<S extends @Nullable Object, M> {
    /**
     * The operation worked.
     *
     * @param value its result
     */
    record Success<S extends @Nullable Object, M>(S value) implements Concern<S, M> {}

    /**
     * The operation did not work, and might next time.
     *
     * @param value why
     */
    record Mistake<S extends @Nullable Object, M>(M value) implements Concern<S, M> {
        /** Refuses null. */
        public Mistake {
            requireNonNull(value, "mistake");
        }
    }

    /** Returns the same answer as an outcome, which has the methods for working with it. */
    default <F> Outcome<S, M, F> toOutcome() {
        return this instanceof Success<S, M> success
                ? new Outcome.Success<S, M, F>(success.value())
                : new Outcome.Mistake<S, M, F>(((Mistake<S, M>) this).value());
    }

    /** Returns whether this is a success. */
    default boolean isSuccess() {
        return this instanceof Success;
    }

    /** Returns whether this is a mistake. */
    default boolean isMistake() {
        return this instanceof Mistake;
    }

    /** Returns the value of a success, unless it is null. */
    default Optional<@NonNull S> success() {
        return toOutcome().success();
    }

    /** Returns the value of a mistake. */
    default Optional<M> mistake() {
        return toOutcome().mistake();
    }
}
