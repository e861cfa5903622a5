package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The property is fixed at start-up, so each case gets a JVM. */
@Tag("once")
class SlowWaitTest {
    @SuppressWarnings("try")
    static final class Stuck extends ConcurrentTest {
        public static void main(String[] args) throws Exception {
            Mutex<Integer> ledger = Mutex.of(0).named("ledger");
            List<String> entries = new CopyOnWriteArrayList<>();
            java.util.logging.Logger logger = java.util.logging.Logger.getLogger("dev.latchkey.slowWait");
            logger.setFilter(entry -> !entries.add(entry.getMessage()));
            try (var guard = ledger.lock()) {
                for (int i = 0; i < 100; i++) {
                    new Thread(() -> queueUp(ledger), "clerk").start();
                }
                holdOn(entries);
            }
            eventually(() -> Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().matches("clerk|latchkey-waits")));
            entries.forEach(System.out::println);
            logger.setFilter(null);
        }

        private static void queueUp(Mutex<Integer> ledger) {
            ledger.run(value -> {});
        }

        private static void holdOn(List<String> entries) {
            eventually(() -> !entries.isEmpty() && Waits.current().size() == 100);
            letPass(Duration.ofMillis(400)); // So that every wait has become slow.
        }
    }

    @Test
    void crowdBehindOneHolderMakesOneEntryAndTheDaemonEnds() throws Exception {
        assertThat(Jvm.run(Stuck.class, List.of("-Dlatchkey.slowWait=300ms"))
                        .succeeded()
                        .output())
                .containsOnlyOnce("has waited")
                .containsSubsequence(
                        "\"clerk\"",
                        "Mutex@",
                        "\"ledger\"",
                        "threads are waiting",
                        "queueUp",
                        "It is held by \"main\"",
                        "Stuck.main");
    }

    @ParameterizedTest
    @ValueSource(strings = {"500", "0ms", "-1s", "99999999999s"})
    void badValueNamesThePropertyAndItsForms(String value) throws Exception {
        Jvm jvm = Jvm.run(Stuck.class, List.of("-Dlatchkey.slowWait=" + value));
        assertThat(jvm.exitCode()).isNotZero();
        assertThat(jvm.output()).contains("latchkey.slowWait is \"" + value + "\"", "off", "500ms or 2s");
    }
}
