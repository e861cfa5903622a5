package dev.latchkey.hostile;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.Waiter;
import dev.latchkey.testing.ConcurrentTest;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A waiter's patience starts as it becomes first, at whichever step of the other's leaving a review comes. */
@Tag("once")
class SuccessionTest {
    @ParameterizedTest
    @CsvSource({"oldest, acquires", "oldest, givesUp", "behindStalled, acquires", "behindStalled, givesUp"})
    void timeSpentFurtherBackMakesNobodyOverdue(String place, String ending) throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), place, ending)).isEqualTo("holds");
    }

    /** One thread plays both waiters and the reviewer, on a clock that only it moves. */
    static final class Program extends ConcurrentTest {
        private final AtomicLong clock = new AtomicLong();
        private final HeldLine line = new HeldLine();
        private boolean reviewing;
        private int reviews;

        public static void main(String[] args) {
            new Program().run(args[0].equals("behindStalled"), args[1].equals("acquires"));
            System.out.println("holds");
        }

        private void run(boolean behindStalled, boolean acquires) {
            Faults.setNanoClock(real -> clock.get());
            if (behindStalled) {
                agent().run(this::join);
                passAndReview(10);
            }
            Waiter leaver = join();
            Waiter successor = join();
            passAndReview(5);
            assertThat(line.first()).isSameAs(leaver);

            Faults.watchEntries(site -> review());
            assertThat(line.leave(leaver, acquires)).isEqualTo(acquires);
            Faults.watchEntries(site -> {});
            assertThat(reviews).as("reviews").isGreaterThan(10);
            assertThat(line.first()).isSameAs(successor);
            assertThat(line.hasToBeAsked()).as("overdue at once").isFalse();

            passAndReview(1);
            assertThat(line.hasToBeAsked()).as("overdue after 1 ms").isTrue();
        }

        private Waiter join() {
            Waiter waiter = new Waiter(line, Mode.EXCLUSIVE, Deadline.NEVER, false);
            line.join(waiter);
            return waiter;
        }

        private void passAndReview(long millis) {
            clock.addAndGet(MILLISECONDS.toNanos(millis));
            review();
        }

        private void review() {
            if (!reviewing) {
                reviewing = true;
                line.admits(Mode.EXCLUSIVE, Standing.PATIENT);
                reviews++;
                reviewing = false;
            }
        }
    }

    /** The line of a lock that some other thread holds throughout. */
    private static final class HeldLine extends LockWord {
        HeldLine() {
            super(false, true);
        }

        @Override
        public long get() {
            return Integer.MAX_VALUE;
        }

        @Override
        public boolean compareAndSet(long expected, long value) {
            throw new AssertionError("Only its holder may change a held word");
        }

        @Override
        public boolean isTurnClaimed() {
            return false;
        }

        @Override
        public void setTurnClaimed(boolean claimed) {}

        @Override
        public boolean isWakeWanted() {
            return true;
        }

        @Override
        public void setWakeWanted(boolean wanted) {}

        @Override
        public void setPassesLeft(int passes) {}

        @Override
        public Object subject() {
            return this;
        }

        @Override
        public String describe(Mode mode) {
            return "HeldLine";
        }
    }
}
