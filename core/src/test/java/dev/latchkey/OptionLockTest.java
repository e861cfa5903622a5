package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.outcome.Outcome;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class OptionLockTest extends ConcurrentTest {
    enum Move {
        LOCK,
        LOCK_EMPTY,
        GET,
        TAKE,
        COPY,
        FILL,
        GUARD_TAKE,
        GUARD_REPLACE,
        CLOSE
    }

    private final OptionLock<String> lock = OptionLock.empty();

    @Property(seed = "20261220")
    void followsTheModel(@ForAll List<Move> moves) {
        OptionLock<Integer> subject = OptionLock.empty();
        Integer content = null;
        ReadGuard<?> held = null;
        int fresh = 0;
        for (Move move : moves) {
            boolean free = held == null;
            fresh++;
            switch (move) {
                case LOCK, LOCK_EMPTY, GET -> {
                    ReadGuard<?> guard = move == Move.LOCK
                            ? subject.tryLock()
                            : move == Move.GET ? subject.tryGet() : subject.tryLockEmpty();
                    assertThat(guard != null)
                            .isEqualTo(free && (move == Move.LOCK || (move == Move.GET) == (content != null)));
                    if (guard != null) {
                        assertThat(guard.get()).isEqualTo(move == Move.GET ? content : Optional.ofNullable(content));
                        held = guard;
                    }
                }
                case TAKE -> {
                    assertThat(subject.tryTake()).isEqualTo(expected(free, content, FillState.EMPTY));
                    content = free ? null : content;
                }
                case COPY -> assertThat(subject.tryCopy(n -> n)).isEqualTo(expected(free, content, FillState.EMPTY));
                case FILL -> {
                    assertThat(subject.tryFill(fresh))
                            .isEqualTo(expected(free, content == null ? fresh : null, FillState.FULL));
                    content = (free && content == null) ? Integer.valueOf(fresh) : content;
                }
                case GUARD_TAKE, GUARD_REPLACE -> {
                    if (held instanceof OptionGuard<?> any) {
                        @SuppressWarnings("unchecked")
                        var guard = (OptionGuard<Integer>) any;
                        assertThat(move == Move.GUARD_TAKE ? guard.take() : guard.replace(fresh))
                                .isEqualTo(Optional.ofNullable(content));
                        content = move == Move.GUARD_TAKE ? null : fresh;
                    }
                }
                case CLOSE -> {
                    if (held != null) {
                        held.close();
                        held = null;
                    }
                }
            }
            assertThat(List.of(subject.isLocked(), subject.isEmptyUnlocked(), subject.isPresentUnlocked()))
                    .containsExactly(held != null, held == null && content == null, held == null && content != null);
        }
    }

    private static Outcome<Integer, Busy, FillState> expected(boolean free, Integer success, FillState otherwise) {
        if (!free) {
            return Outcome.ofMistake(Busy.INSTANCE);
        }
        return success == null ? Outcome.ofFailure(otherwise) : Outcome.ofSuccess(success);
    }

    @Test
    void supplierRunsOnlyWithTheEmptySlotLocked() {
        assertThat(lock.tryFillWith(lock::toString).orElseThrow()).isEqualTo("OptionLock[locked]");
        assertThat(lock.tryFillWith(() -> "" + 1 / lock.toOnce().hashCode()).failure())
                .contains(FillState.FULL);
        assertThat(lock).hasToString("OptionLock[present]");
    }

    @Test
    void throwsAndNullsLoseNothingAndLeaveItFree() {
        assertThatNullPointerException().isThrownBy(() -> OptionLock.of(null));
        assertThatNullPointerException().isThrownBy(() -> lock.tryFill(null).isSuccess());
        assertThatNullPointerException()
                .isThrownBy(() -> lock.tryFillWith(() -> null).isSuccess());
        assertThatThrownBy(() -> lock.tryFillWith(() -> Files.readString(Path.of("absent")))
                        .isSuccess())
                .isInstanceOf(IOException.class);
        assertThat(lock).hasToString("OptionLock[empty]");
        try (var guard = lock.spinLock()) {
            guard.set(Optional.of("kept"));
            assertThatNullPointerException().isThrownBy(() -> guard.replace(null));
            assertThat(guard).hasToString("Guard[Optional[kept]]");
        }
        try (var guard = lock.spinGet()) {
            assertThatNullPointerException().isThrownBy(() -> guard.set(null));
            guard.set(guard.get() + "!");
        }
        assertThatThrownBy(() -> lock.tryCopy(Integer::parseInt).isSuccess()).isInstanceOf(NumberFormatException.class);
        assertThat(lock.tryTake().orElseThrow()).isEqualTo("kept!");
    }

    @Test
    void closedGuardsAreDead() {
        OptionGuard<String> any = lock.spinLockEmpty();
        any.replace("value");
        agent().run(any::close);
        Guard<String> present = lock.tryGet();
        present.close();
        try (var later = lock.tryLock()) {
            any.close();
            present.close();
            assertThat(lock.isLocked()).isTrue();
            for (Agent.Step step : List.<Agent.Step>of(
                    any::take,
                    () -> any.replace(""),
                    () -> any.set(Optional.empty()),
                    present::get,
                    () -> present.set(""))) {
                assertThatIllegalStateException().isThrownBy(step::run);
            }
            assertThat(later.get()).contains("value");
        }
    }

    @Test
    void spinningFormsWaitForTheirContent() throws Exception {
        assertThat(lock.spinGet(BRIEF)).isNull();
        assertThat(lock.spinTake(Duration.ZERO)).isEmpty();
        Agent taker = agent();
        var taking = taker.ask(() -> lock.spinTake() + Thread.interrupted()).blocked();
        taker.interrupt();
        taking.blocked();
        assertThat(lock.tryFill("value").isSuccess()).isTrue();
        assertThat(taking.get()).isEqualTo("valuetrue");

        var guard = lock.spinLock(LONGEST);
        assertThat(lock.spinLock(BRIEF)).isNull();
        var interrupted = taker.ask(() -> lock.spinTake(LONGEST)).blocked();
        taker.interrupt();
        assertThatThrownBy(interrupted::get).isInstanceOf(InterruptedException.class);
        guard.replace("next");
        guard.close();
        assertThat(lock.spinLockEmpty(BRIEF)).isNull();
        assertThat(lock.spinTake(BRIEF)).contains("next");
    }

    @Test
    void timedSpinsReturnAGuardWhenTheContentFits() throws Exception {
        try (var guard = lock.spinLockEmpty(BRIEF)) {
            guard.replace("value");
        }
        try (var guard = lock.spinGet(BRIEF)) {
            assertThat(guard.get()).isEqualTo("value");
        }
    }

    @Test
    void toOnceMovesTheContent() throws Exception {
        assertThat(lock.toOnce().get()).isEmpty();
        try (var guard = lock.spinLock()) {
            guard.replace("value");
            assertThatIllegalStateException().isThrownBy(lock::toOnce);
        }
        assertThat(lock.toOnce().await()).isEqualTo("value");
        assertThat(lock.isEmptyUnlocked()).isTrue();
    }
}
