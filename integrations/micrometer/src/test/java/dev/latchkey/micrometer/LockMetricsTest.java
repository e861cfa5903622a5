package dev.latchkey.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.thread.Scope;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SuppressWarnings("try")
class LockMetricsTest {
    private final MeterRegistry registry = new SimpleMeterRegistry();

    private long count(String lock, String mode, boolean acquired) {
        return registry.timer("latchkey.wait", "lock", lock, "mode", mode, "acquired", "" + acquired)
                .count();
    }

    private static void timeOut(RwLock<Integer> lock) throws Exception {
        try (var held = lock.write()) {
            Scope.run(scope -> scope.spawn(() -> {
                try (var late = lock.tryRead(Duration.ofMillis(50))) {
                    assertThat(late).isNull();
                }
            }));
        }
    }

    /** Listeners hear of a wait in the order in which they came, so by the end each binder has. */
    private static void timeOutAndDeliver(String name) throws Exception {
        AtomicBoolean delivered = new AtomicBoolean();
        try (var later = Waits.listen(wait -> delivered.set(true))) {
            timeOut(RwLock.ofNamed(name, 0));
            await().untilTrue(delivered);
        }
    }

    @Test
    void bindersShareARegistryUntilTheLastIsClosed() throws Exception {
        MeterRegistry other = new SimpleMeterRegistry();
        LockMetrics first = new LockMetrics();
        try (LockMetrics second = new LockMetrics()) {
            first.bindTo(registry);
            first.bindTo(other);
            second.bindTo(registry);
            timeOutAndDeliver("both");
            first.close();
            first.close();
            timeOutAndDeliver("second");
            assertThat(registry.find("latchkey.waiting").gauge()).isNotNull();
            assertThat(other.find("latchkey.waiting").gauge()).isNull();
        }
        timeOutAndDeliver("none");
        assertThat(Stream.of("both", "second", "none").map(name -> count(name, "READ", false)))
                .containsExactly(1L, 1L, 0L);
        assertThat(registry.find("latchkey.waiting").gauge()).isNull();
    }

    @Test
    void publishesEachWaitOnceUntilClosed() throws Exception {
        Mutex<Integer> ledger = Mutex.of(0).named("ledger");
        try (LockMetrics metrics = new LockMetrics()) {
            metrics.bindTo(registry);
            metrics.bindTo(registry);
            try (var held = ledger.lock()) {
                new Thread(() -> ledger.run(value -> {})).start();
                await().until(() -> registry.get("latchkey.waiting").gauge().value() == 1);
            }
            await().until(() -> count("ledger", "EXCLUSIVE", true) > 0);
            timeOut(RwLock.of(0));
            await().until(() -> count("unnamed", "READ", false) > 0);
            assertThat(count("ledger", "EXCLUSIVE", true)).isOne();
            assertThat(registry.get("latchkey.waiting").gauge().value()).isZero();
        }
        timeOutAndDeliver("unnamed");
        assertThat(count("unnamed", "READ", false)).isOne();
        assertThat(registry.find("latchkey.waiting").gauge()).isNull();
    }
}
