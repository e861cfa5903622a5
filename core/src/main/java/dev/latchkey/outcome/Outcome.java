package dev.latchkey.outcome;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.observe.Regions;
import dev.latchkey.relax.Relax;
import java.util.Comparator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.NonNull;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Success}, a {@link Mistake} that is worth retrying, or a {@link Failure} that is not.
 *
 * <pre>{@code
 * OptionLock<String> slot = OptionLock.of("job");
 * String report = Outcome.retry(slot::tryTake, Relax.ADAPTIVE, 100)
 *         .fold(job -> "took " + job, busy -> "still busy", state -> "it is " + state);
 * }</pre>
 *
 * <p>A success may hold null; a mistake or a failure may not. The methods whose names end in {@code OrThrow} throw
 * {@link NoSuchElementException}, with a message that shows what was found.
 *
 * @param <S> the type of a success
 * @param <M> the type of a mistake
 * @param <F> the type of a failure
 */
public sealed interface Outcome<S extends @Nullable Object, M, F> {
    /**
     * The operation worked.
     *
     * @param value its result
     */
    record Success<S extends @Nullable Object, M, F>(S value) implements Outcome<S, M, F> {}

    /**
     * The operation did not work, and might next time.
     *
     * @param value why
     */
    record Mistake<S extends @Nullable Object, M, F>(M value) implements Outcome<S, M, F> {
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
    record Failure<S extends @Nullable Object, M, F>(F value) implements Outcome<S, M, F> {
        /** Refuses null. */
        public Failure {
            requireNonNull(value, "failure");
        }
    }

    /** Creates a success. */
    static <S extends @Nullable Object, M, F> Outcome<S, M, F> ofSuccess(S value) {
        return new Success<>(value);
    }

    /** Creates a mistake. */
    static <S extends @Nullable Object, M, F> Outcome<S, M, F> ofMistake(M mistake) {
        return new Mistake<>(mistake);
    }

    /** Creates a failure. */
    static <S extends @Nullable Object, M, F> Outcome<S, M, F> ofFailure(F failure) {
        return new Failure<>(failure);
    }

    /** Applies the one function that fits this outcome. */
    default <R extends @Nullable Object> R fold(
            Function<? super S, ? extends R> ifSuccess,
            Function<? super M, ? extends R> ifMistake,
            Function<? super F, ? extends R> ifFailure) {
        requireNonNull(ifSuccess, "ifSuccess");
        requireNonNull(ifMistake, "ifMistake");
        requireNonNull(ifFailure, "ifFailure");
        if (this instanceof Success<S, M, F> success) {
            return ifSuccess.apply(success.value());
        }
        return isMistake() ? ifMistake.apply(mistakeOrThrow()) : ifFailure.apply(failureOrThrow());
    }

    /** Returns whether this is a success. */
    default boolean isSuccess() {
        return this instanceof Success;
    }

    /** Returns whether this is a mistake. */
    default boolean isMistake() {
        return this instanceof Mistake;
    }

    /** Returns whether this is a failure. */
    default boolean isFailure() {
        return this instanceof Failure;
    }

    /** Returns whether this is a mistake or a failure. */
    default boolean isError() {
        return !isSuccess();
    }

    /** Returns the value of a success. A success that holds null gives nothing, as an error does. */
    default Optional<@NonNull S> success() {
        return this instanceof Success<S, M, F> success ? Optional.ofNullable(success.value()) : Optional.empty();
    }

    /** Returns the value of a mistake. */
    default Optional<M> mistake() {
        return this instanceof Mistake<S, M, F> mistake ? Optional.of(mistake.value()) : Optional.empty();
    }

    /** Returns the value of a failure. */
    default Optional<F> failure() {
        return this instanceof Failure<S, M, F> failure ? Optional.of(failure.value()) : Optional.empty();
    }

    /** Returns whether this is a success whose value equals {@code value}. */
    default boolean contains(@Nullable Object value) {
        return this instanceof Success<S, M, F> success && Objects.equals(success.value(), value);
    }

    /** Returns whether this is a mistake whose value equals {@code value}. */
    default boolean containsMistake(@Nullable Object value) {
        return this instanceof Mistake<S, M, F> mistake && mistake.value().equals(value);
    }

    /** Returns whether this is a failure whose value equals {@code value}. */
    default boolean containsFailure(@Nullable Object value) {
        return this instanceof Failure<S, M, F> failure && failure.value().equals(value);
    }

    /** Transforms the value of a success. */
    default <R extends @Nullable Object> Outcome<R, M, F> map(Function<? super S, ? extends R> function) {
        requireNonNull(function, "function");
        return this.<R>andThen(value -> new Success<R, M, F>(function.apply(value)));
    }

    /** Transforms the value of a mistake. */
    default <N> Outcome<S, N, F> mapMistake(Function<? super M, ? extends N> function) {
        requireNonNull(function, "function");
        return this.<Outcome<S, N, F>>fold(
                Success::new, mistake -> new Mistake<>(function.apply(mistake)), Failure::new);
    }

    /** Transforms the value of a failure. */
    default <G> Outcome<S, M, G> mapFailure(Function<? super F, ? extends G> function) {
        requireNonNull(function, "function");
        return this.<Outcome<S, M, G>>fold(
                Success::new, Mistake::new, failure -> new Failure<>(function.apply(failure)));
    }

    /** Applies {@code function} to the value of a success, or returns {@code fallback}. */
    default <R extends @Nullable Object> R mapOr(R fallback, Function<? super S, ? extends R> function) {
        return this.<R>map(function).orElse(fallback);
    }

    /** Applies {@code function} to the value of a success, or {@code ifError} to the error. */
    default <R extends @Nullable Object> R mapOrElse(
            Function<? super Aberration<M, F>, ? extends R> ifError, Function<? super S, ? extends R> function) {
        requireNonNull(ifError, "ifError");
        return this.<R>map(function).orElseGet(() -> ifError.apply(errorOrThrow()));
    }

    /** Goes on from a success to a step that has an outcome of its own. */
    default <R extends @Nullable Object> Outcome<R, M, F> andThen(
            Function<? super S, ? extends Outcome<R, M, F>> next) {
        requireNonNull(next, "next");
        return this.<Outcome<R, M, F>>fold(
                value -> requireNonNull(next.apply(value), "The next step returned null, not an Outcome"),
                Mistake::new,
                Failure::new);
    }

    /** Returns the value of a success, or else {@code fallback}. */
    default S orElse(S fallback) {
        return isSuccess() ? orElseThrow() : fallback;
    }

    /** Returns the value of a success, or else what {@code fallback} supplies. */
    default S orElseGet(Supplier<? extends S> fallback) {
        requireNonNull(fallback, "fallback");
        return isSuccess() ? orElseThrow() : fallback.get();
    }

    /**
     * Returns the value of a success, or else what {@code function} makes of the error.
     *
     * <pre>{@code
     * int port = Outcome.<Integer, String, String>ofMistake("busy").recover(error -> error.isMistake() ? 8081 : -1);
     * }</pre>
     *
     * @since 1.1
     */
    default S recover(Function<? super Aberration<M, F>, ? extends S> function) {
        requireNonNull(function, "function");
        return isSuccess() ? orElseThrow() : function.apply(errorOrThrow());
    }

    /** Returns the value of a success, or throws. An error that is a {@link Throwable} becomes the cause. */
    default S orElseThrow() {
        if (this instanceof Success<S, M, F> success) {
            return success.value();
        }
        throw unexpected("a success");
    }

    /** Returns the value of a mistake, or throws. */
    default M mistakeOrThrow() {
        return mistake().orElseThrow(() -> unexpected("a mistake"));
    }

    /** Returns the value of a failure, or throws. */
    default F failureOrThrow() {
        return failure().orElseThrow(() -> unexpected("a failure"));
    }

    /** Returns the mistake or the failure, or throws. */
    default Aberration<M, F> errorOrThrow() {
        if (isSuccess()) {
            throw unexpected("a mistake or a failure");
        }
        return isMistake() ? new Aberration.Mistake<>(mistakeOrThrow()) : new Aberration.Failure<>(failureOrThrow());
    }

    /** Throws what {@code toException} makes of a failure, which leaves the two cases that a retry loop handles. */
    default <X extends Throwable> Concern<S, M> acclimate(Function<? super F, ? extends X> toException) throws X {
        requireNonNull(toException, "toException");
        if (isFailure()) {
            throw toException.apply(failureOrThrow());
        }
        return isSuccess() ? new Concern.Success<S, M>(orElseThrow()) : new Concern.Mistake<S, M>(mistakeOrThrow());
    }

    /** Turns a mistake into a failure, as when retrying has gone on for long enough. */
    default Outcome<S, M, F> escalate(Function<? super M, ? extends F> function) {
        requireNonNull(function, "function");
        return isMistake() ? new Failure<>(function.apply(mistakeOrThrow())) : this;
    }

    /** Returns the value of a success as one element, or no element. */
    default Stream<S> stream() {
        return isSuccess() ? Stream.of(orElseThrow()) : Stream.empty();
    }

    /** Removes one level of nesting. */
    static <S extends @Nullable Object, M, F> Outcome<S, M, F> flatten(
            Outcome<? extends Outcome<S, M, F>, M, F> nested) {
        return nested.<S>andThen(inner -> inner);
    }

    /** Turns a success that holds nothing into nothing, and anything else into an outcome that is present. */
    static <S, M, F> Optional<Outcome<S, M, F>> transpose(Outcome<Optional<S>, M, F> outcome) {
        return outcome.contains(Optional.empty()) ? Optional.empty() : Optional.of(outcome.map(Optional::get));
    }

    /** Wraps a failure in an exception whose message is {@code context} and whose cause is the failure. */
    static <S extends @Nullable Object, M> Outcome<S, M, RuntimeException> wrapFailure(
            Outcome<S, M, ? extends Throwable> outcome, String context) {
        requireNonNull(context, "context");
        return outcome.mapFailure(cause -> new RuntimeException(context, cause));
    }

    /**
     * Like {@link #wrapFailure}, with a context that is computed only for a failure.
     *
     * @since 1.1
     */
    static <S extends @Nullable Object, M> Outcome<S, M, RuntimeException> wrapFailureWith(
            Outcome<S, M, ? extends Throwable> outcome, Supplier<String> context) {
        requireNonNull(context, "context");
        return outcome.mapFailure(cause -> new RuntimeException(context.get(), cause));
    }

    /** Orders successes before mistakes before failures, and each kind by its own comparator. */
    static <S extends @Nullable Object, M, F> Comparator<Outcome<S, M, F>> comparator(
            Comparator<? super S> successes, Comparator<? super M> mistakes, Comparator<? super F> failures) {
        requireNonNull(successes, "successes");
        requireNonNull(mistakes, "mistakes");
        requireNonNull(failures, "failures");
        return (a, b) -> a.<Integer>fold(
                value -> b.isSuccess() ? successes.compare(value, b.orElseThrow()) : -1,
                value -> b.isMistake() ? mistakes.compare(value, b.mistakeOrThrow()) : b.isSuccess() ? 1 : -1,
                value -> b.isFailure() ? failures.compare(value, b.failureOrThrow()) : 1);
    }

    /**
     * Repeats {@code attempt} while its answer is a mistake, up to {@code maxTries} times in all, and relaxes between
     * tries. Returns the last answer. It ignores interrupts and keeps the flag.
     *
     * @throws IllegalArgumentException if {@code maxTries} is less than 1
     */
    static <S extends @Nullable Object, M, F> Outcome<S, M, F> retry(
            Supplier<? extends Outcome<S, M, F>> attempt, Relax relax, int maxTries) {
        requireNonNull(attempt, "attempt");
        requireNonNull(relax, "relax");
        if (maxTries < 1) {
            throw new IllegalArgumentException("maxTries is " + maxTries + ", and must be at least 1");
        }
        if (maxTries > 1) {
            Regions.checkWaitingForm("retry");
        }
        for (int failed = 0; ; failed++) {
            Outcome<S, M, F> answer = requireNonNull(attempt.get(), "The attempt returned null, not an Outcome");
            if (!answer.isMistake() || failed == maxTries - 1) {
                return answer;
            }
            Regions.checkWait("retry");
            relax.relax(failed);
        }
    }

    private NoSuchElementException unexpected(String expected) {
        Object error = isMistake() ? mistakeOrThrow() : failure().orElse(null);
        return new NoSuchElementException(
                "Expected " + expected + ", but found " + this, error instanceof Throwable cause ? cause : null);
    }
}
