package dev.latchkey.outcome;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.relax.Relax;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class OutcomeTest {
    private static final String SEED = "20261220";

    private final Outcome<Integer, Integer, Integer> success = Outcome.ofSuccess(1);
    private final Outcome<Integer, Integer, Integer> mistake = Outcome.ofMistake(2);
    private final Outcome<Integer, Integer, Integer> failure = Outcome.ofFailure(3);

    /** Any outcome, as a function of a number. */
    private static Outcome<Integer, Integer, Integer> of(int seed) {
        return switch (Math.floorMod(seed, 3)) {
            case 0 -> Outcome.ofSuccess(seed / 3);
            case 1 -> Outcome.ofMistake(seed / 3);
            default -> Outcome.ofFailure(seed / 3);
        };
    }

    @Property(seed = SEED)
    void andThenIsAMonad(@ForAll int seed, @ForAll int a, @ForAll int b) {
        var outcome = of(seed);
        Function<Integer, Outcome<Integer, Integer, Integer>> f = n -> of(n ^ a);
        Function<Integer, Outcome<Integer, Integer, Integer>> g = n -> of(n + b);
        assertThat(Outcome.<Integer, Integer, Integer>ofSuccess(seed).andThen(f))
                .isEqualTo(f.apply(seed));
        assertThat(outcome.andThen(Outcome::ofSuccess)).isEqualTo(outcome);
        assertThat(outcome.andThen(f).andThen(g))
                .isEqualTo(outcome.andThen(n -> f.apply(n).andThen(g)));
        assertThat(Outcome.flatten(outcome.map(f))).isEqualTo(outcome.andThen(f));
    }

    @Property(seed = SEED)
    void eachMapTouchesOnlyItsOwnCase(@ForAll int seed, @ForAll int a) {
        var outcome = of(seed);
        var mapped = outcome.map(n -> n + a).mapMistake(n -> n - a).mapFailure(n -> n ^ a);
        assertThat(mapped.success()).isEqualTo(outcome.success().map(n -> n + a));
        assertThat(mapped.mistake()).isEqualTo(outcome.mistake().map(n -> n - a));
        assertThat(mapped.failure()).isEqualTo(outcome.failure().map(n -> n ^ a));
    }

    @Property(seed = SEED)
    void everyQuestionAgreesWithFold(@ForAll int seed) {
        var outcome = of(seed);
        int kind = outcome.fold(n -> 0, n -> 1, n -> 2);
        int value = seed / 3;
        List<Boolean> expected = List.of(kind == 0, kind == 1, kind == 2);
        assertThat(kind).isEqualTo(Math.floorMod(seed, 3));
        assertThat(List.of(outcome.isSuccess(), outcome.isMistake(), outcome.isFailure()))
                .isEqualTo(expected);
        assertThat(List.of(outcome.contains(value), outcome.containsMistake(value), outcome.containsFailure(value)))
                .isEqualTo(expected);
        assertThat(outcome.contains(value + 1)
                        || outcome.containsMistake(value + 1)
                        || outcome.containsFailure(value + 1))
                .isFalse();
        assertThat(outcome.isError()).isEqualTo(kind != 0);
        assertThat(outcome.stream()).isEqualTo(outcome.success().stream().toList());
        assertThat(outcome.orElse(-1)).isEqualTo(outcome.orElseGet(() -> -1)).isEqualTo(kind == 0 ? value : -1);
        assertThat(outcome.mapOr(-1, n -> n + 1)).isEqualTo(kind == 0 ? value + 1 : -1);
        assertThat(outcome.<Object>mapOrElse(Aberration::toOutcome, Outcome::ofSuccess))
                .isEqualTo(outcome);
        assertThat(outcome.escalate(n -> n)).isEqualTo(kind == 1 ? Outcome.ofFailure(value) : outcome);
        assertThat(Outcome.transpose(outcome.map(Optional::of))).contains(outcome);
    }

    @Property(seed = SEED)
    void comparatorOrdersByKindAndThenValue(@ForAll byte a, @ForAll byte b) {
        Comparator<Integer> natural = Comparator.naturalOrder();
        Comparator<Integer> model =
                Comparator.<Integer>comparingInt(n -> Math.floorMod(n, 3)).thenComparingInt(n -> n / 3);
        assertThat(Integer.signum(Outcome.comparator(natural, natural, natural).compare(of(a), of(b))))
                .isEqualTo(Integer.signum(model.compare((int) a, (int) b)));
    }

    @Test
    void onlyASuccessMayHoldNull() {
        var nothing = Outcome.<String, String, String>ofSuccess(null);
        assertThat(nothing.orElse("fallback")).isNull();
        assertThat(nothing.success()).isEmpty();
        assertThat(nothing.contains(null)).isTrue();
        assertThat(nothing.stream()).hasSize(1);
        assertThatNullPointerException().isThrownBy(() -> Outcome.ofMistake(null));
        assertThatNullPointerException().isThrownBy(() -> failure.mapFailure(n -> null));
        assertThat(Outcome.transpose(Outcome.ofSuccess(Optional.empty()))).isEmpty();
    }

    @Test
    void wrongUnwrappingShowsWhatWasFound() {
        assertThatThrownBy(mistake::orElseThrow)
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContaining("Mistake[value=2]");
        assertThatThrownBy(failure::mistakeOrThrow).hasMessageContaining("Failure[value=3]");
        assertThatThrownBy(success::failureOrThrow).hasMessageContaining("Success[value=1]");
        assertThatThrownBy(success::errorOrThrow).hasMessageContaining("Success[value=1]");
    }

    @Test
    void narrowsToAConcernOrAnAberration() throws Exception {
        Function<Integer, IOException> toException = n -> new IOException("code " + n);
        var good = success.acclimate(toException);
        var retryable = mistake.acclimate(toException);
        assertThat(List.of(good.isSuccess(), good.isMistake(), retryable.isSuccess(), retryable.isMistake()))
                .containsExactly(true, false, false, true);
        assertThat(List.of(good.success(), retryable.mistake())).containsExactly(Optional.of(1), Optional.of(2));
        assertThatThrownBy(() -> failure.acclimate(toException)).hasMessage("code 3");
        var soft = mistake.errorOrThrow();
        var hard = failure.errorOrThrow();
        assertThat(List.of(soft.isMistake(), soft.isFailure(), hard.isMistake(), hard.isFailure()))
                .containsExactly(true, false, false, true);
        assertThat(List.of(soft.mistake(), hard.failure())).containsExactly(Optional.of(2), Optional.of(3));
    }

    @Test
    void wrappedFailureKeepsItsCause() {
        IOException cause = new IOException();
        var wrapped = Outcome.wrapFailure(Outcome.ofFailure(cause), "while loading");
        assertThat(wrapped.failureOrThrow()).hasMessage("while loading").cause().isSameAs(cause);
        assertThatThrownBy(wrapped::orElseThrow).rootCause().isSameAs(cause);
    }

    @Test
    void retryRepeatsOnlyMistakesAndRelaxesInBetween() {
        List<Integer> relaxed = new ArrayList<>();
        assertThat(Outcome.retry(List.of(mistake, mistake, success).iterator()::next, relaxed::add, 5))
                .isEqualTo(success);
        assertThat(Outcome.retry(List.of(failure).iterator()::next, relaxed::add, 5))
                .isEqualTo(failure);
        assertThat(Outcome.retry(List.of(mistake, mistake).iterator()::next, relaxed::add, 2))
                .isEqualTo(mistake);
        assertThat(NonBlocking.<Object, RuntimeException>with(() -> Outcome.retry(() -> mistake, relaxed::add, 1)))
                .isEqualTo(mistake);
        assertThat(relaxed).containsExactly(0, 1, 0);
        assertThatIllegalArgumentException().isThrownBy(() -> Outcome.retry(() -> success, Relax.LOOP, 0));
    }

    @Test
    void recoverAndWrapFailureWithCallOnlyOnAnError() {
        Outcome<Integer, String, IOException> success = Outcome.ofSuccess(1);
        Outcome<Integer, String, IOException> mistake = Outcome.ofMistake("busy");
        Outcome<Integer, String, IOException> failure = Outcome.ofFailure(new IOException());
        assertThat(Stream.of(success, mistake, failure)
                        .map(outcome -> outcome.recover(error -> error.isMistake() ? 2 : 3)))
                .containsExactly(1, 2, 3);
        AtomicInteger calls = new AtomicInteger();
        Supplier<String> context = () -> "call " + calls.incrementAndGet();
        assertThat(Outcome.wrapFailureWith(success, context).orElseThrow()).isOne();
        assertThat(Outcome.wrapFailureWith(mistake, context).isMistake()).isTrue();
        assertThat(Outcome.wrapFailureWith(failure, context).failureOrThrow())
                .hasMessage("call 1")
                .hasCauseInstanceOf(IOException.class);
    }
}
