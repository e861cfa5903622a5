package dev.latchkey.internal.observe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.jvm.ThreadIds;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The orders of events that real threads seldom produce. Times are in milliseconds, so that every hold is a sample. */
class LedgerTest {
    private static final long MS = 1_000_000;
    private static final long A = 1;
    private static final long B = 2;

    private final Ledger ledger = new Ledger(0);
    private final SiteTable.Account account = new SiteTable.Account();

    private long release(long thread, int waiters, long millis) {
        ledger.add(waiters, millis * MS);
        return ledger.released(thread, true, millis * MS) / MS;
    }

    private void acquire(long thread, int waiters, long millis) {
        ledger.add(waiters, millis * MS);
        ledger.acquired(thread, millis * MS);
    }

    private void record() {
        ledger.recorded(new SiteTable.Account[] {account});
    }

    @Test
    void holdIsChargedEachWaitersTime() {
        ledger.add(1, 10 * MS);
        assertThat(release(A, 2, 15)).isEqualTo(10 + 2 * 5);
        assertThat(release(A, 2, 18)).isEqualTo(2 * 3);
    }

    @Test
    void readingOfTheClockThatComesLateCountsNothingTwice() {
        ledger.add(1, 10 * MS);
        ledger.add(1, 4 * MS);
        assertThat(release(A, 1, 12)).isEqualTo(12);
    }

    @Test
    void eachProfileThatStartsDuringAHoldGetsWhatFollowsItsStart() {
        ledger.add(1, 1_000); // A remainder of an earlier burst.
        ledger.add(0, 100 * MS);
        ledger.noteProfile(600 * MS, 1);
        ledger.add(1, 601 * MS);
        ledger.noteProfile(620 * MS, 1);
        long wait = release(A, 1, 640) * MS;
        assertThat(LongStream.of(50, 600, 620, 650)
                        .map(start -> Math.round(ledger.split.partSince(start * MS, wait) / 1e6)))
                .containsExactly(540L, 40L, 20L, 0L);
    }

    @Test
    void profileGetsNothingOfAWaitThatEndedBeforeIt() {
        ledger.add(1, 200 * MS);
        ledger.noteProfile(800 * MS, 0);
        long wait = release(A, 0, 810) * MS;
        assertThat(LongStream.of(0, 100, 210, 800).map(start -> ledger.split.partSince(start * MS, wait) / MS))
                .containsExactly(200L, 100L, 0L, 0L);
    }

    @Test
    void handOverGoesToTheReleaseWhicheverComesFirst() {
        release(A, 2, 10);
        acquire(B, 2, 13);
        record();
        assertThat(account.nanos).hasValue(2 * 3 * MS);
        assertThat(release(B, 1, 20)).isEqualTo(7);
        record();
        acquire(A, 1, 21);
        assertThat(account.nanos).hasValue(7 * MS);
    }

    @Test
    void soDoesThatOfEachReaderInARun() {
        release(A, 2, 10);
        record();
        acquire(ThreadIds.NONE, 2, 11);
        acquire(ThreadIds.NONE, 1, 14);
        assertThat(account.nanos).hasValue((2 + 3) * MS);
    }

    @Test
    void nextHolderThatComesFirstIsNotChargedALongHold() {
        ledger.blame(A);
        acquire(B, 2, 50);
        assertThat(release(B, 1, 51)).isZero();
        assertThat(release(A, 1, 52)).isEqualTo(2 * 50 + 2);
    }
}
