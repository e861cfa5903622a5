package dev.latchkey.internal.queue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.queue.Fairness.Activity;
import dev.latchkey.internal.queue.Fairness.Verdict;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FairnessTest {
    /** Close to where the clock wraps. */
    private static final long START = Long.MAX_VALUE - 1_000_000;

    private final Fairness fairness = new Fairness();

    FairnessTest() {
        fairness.becameFirst(START);
        fairness.woken(START);
    }

    private static long at(long micros) {
        return START + 1_000 * micros;
    }

    private void reviewEveryMicrosecondUntil(long micros) {
        for (long now = micros - 20; now < micros; now++) {
            fairness.released(at(now), false);
        }
    }

    private Verdict releaseAt(long micros) {
        fairness.released(at(micros), false);
        return fairness.judge(at(micros), Activity.WOKEN, false);
    }

    @Test
    void releasesThatAreAllSeenCountOnceEach() {
        for (long now = 15; now <= 765; now += 15) {
            fairness.released(at(now), true);
        }
        assertThat(fairness.judge(at(754), Activity.WOKEN, false)).isEqualTo(Verdict.WAITING);
        assertThat(fairness.judge(at(765), Activity.WOKEN, false)).isEqualTo(Verdict.OVERDUE);
    }

    @ParameterizedTest
    @CsvSource({
        "499, RUNNING, false, false, WAITING",
        "500, RUNNING, false, false, OVERDUE",
        "500, RUNNING, true, true, OVERDUE",
        "499, ASLEEP, false, false, WAITING",
        "500, ASLEEP, true, false, OVERDUE",
        "20000, ASLEEP, false, false, OVERDUE",
        "20000, ASLEEP, false, true, WAITING",
        "499, WOKEN, false, false, WAITING",
        "500, WOKEN, false, false, OVERDUE",
        "500, WOKEN, false, true, WAITING",
        "3999, WOKEN, true, false, WAITING",
        "4000, WOKEN, true, false, OVERDUE",
        "9999, WOKEN, false, false, OVERDUE",
        "10000, WOKEN, false, false, STALLED",
        "10000, WOKEN, true, true, STALLED"
    })
    void verdictFollowsTheTable(
            long micros, Activity activity, boolean brisk, boolean behindStalled, Verdict expected) {
        if (brisk) {
            reviewEveryMicrosecondUntil(micros);
        }
        assertThat(fairness.judge(at(micros), activity, behindStalled)).isEqualTo(expected);
    }

    @Test
    void onePauseAmongShortHoldsMakesNobodyOverdue() {
        reviewEveryMicrosecondUntil(100);
        for (long now = 2_000; now < 2_003; now++) {
            assertThat(releaseAt(now)).isEqualTo(Verdict.WAITING);
        }
    }

    @Test
    void longHoldsEarnNextToNoPatience() {
        for (long now = 100; now <= 500; now += 100) {
            assertThat(releaseAt(now)).isEqualTo(Verdict.WAITING);
        }
        assertThat(releaseAt(600)).isEqualTo(Verdict.OVERDUE);
    }

    @Test
    void reviewsWithoutAReleaseCountForNothing() {
        for (long now = 0; now < 100; now++) {
            assertThat(fairness.judge(at(now), Activity.ASLEEP, false)).isEqualTo(Verdict.WAITING);
        }
        assertThat(fairness.passesUntilReview()).isOne();
        assertThat(releaseAt(600)).isEqualTo(Verdict.OVERDUE);
    }

    @Test
    void eachWakeStartsTheLapseAnew() {
        fairness.woken(at(9_000));
        assertThat(fairness.judge(at(18_999), Activity.WOKEN, false)).isEqualTo(Verdict.OVERDUE);
        assertThat(fairness.judge(at(19_000), Activity.WOKEN, false)).isEqualTo(Verdict.STALLED);
    }

    @Test
    void reviewsThinOutWhileHoldsAreShortAndComeBackWhenOneIsLong() {
        assertThat(fairness.passesUntilReview()).isOne();
        reviewEveryMicrosecondUntil(100);
        assertThat(fairness.passesUntilReview()).isEqualTo(127);
        fairness.released(at(200), false);
        assertThat(fairness.passesUntilReview()).isOne();
    }
}
