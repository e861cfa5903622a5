package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.testing.LockKind;
import dev.latchkey.thread.Parker;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A wait for a date lasts until the wall clock shows it, however that is set meanwhile. */
@Tag("once")
class WallClockTest {
    @Test
    void datedWaitsFollowTheClock() throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of())).isEqualTo("waited");
    }

    static final class Program {
        private static final Instant DATE = Instant.parse("2030-01-01T00:00:00Z");

        @SuppressWarnings({"JavaUtilDate", "WaitNotInLoop"})
        public static void main(String[] args) {
            for (LockKind kind : Stream.concat(LockKind.raw(), Stream.of(LockKind.PARKING_WRITE))
                    .toList()) {
                Lock lock = kind.create();
                lock.lock();
                timesOutAtTheDate(kind.name(), () -> lock.newCondition().awaitUntil(Date.from(DATE)));
                AtomicInteger readings = new AtomicInteger();
                Faults.setClock(real -> readings.incrementAndGet() < 4 ? DATE.minus(Duration.ofDays(1)) : DATE);
                Fork.named(
                        kind + ", set forward",
                        () -> assertThat(lock.newCondition().awaitUntil(Date.from(DATE)))
                                .isFalse());
                lock.unlock();
            }
            timesOutAtTheDate("Parker", () -> new Parker().parkUntil(DATE));
            System.out.println("waited");
        }

        /** Each reading is earlier than the one before, until the fifth, which is the date. */
        private static void timesOutAtTheDate(String name, Callable<Boolean> wait) {
            AtomicInteger readings = new AtomicInteger();
            Faults.setClock(real -> readings.incrementAndGet() < 5 ? DATE.minusMillis(readings.get()) : DATE);
            Fork.named(name, () -> {
                assertThat(wait.call()).isFalse();
                assertThat(readings).hasValueGreaterThanOrEqualTo(5);
            });
        }
    }
}
