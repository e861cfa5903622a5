package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.Mutex;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.spi.ToolProvider;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Recording;
import jdk.jfr.SettingDescriptor;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("once")
class FlightRecorderTest extends ConcurrentTest {
    @Test
    void longWaitIsOneEvent(@TempDir Path folder) throws Exception {
        Lock lock = new ReentrantParkingLock().named("ledger");
        Agent waiter = agent();
        Duration hold = Duration.ofMillis(150);
        List<RecordedEvent> events = record("LockWait", folder, () -> {
            lock.lock();
            var wait = waiter.start(lock::lock).blocked();
            eventually(() -> Waits.current().stream().anyMatch(each -> each.lock() == lock));
            letPass(hold);
            lock.unlock();
            wait.get();
            Lock brief = new ParkingLock(true).named("brief");
            waiter.run(brief::lock);
            assertThat(brief.tryLock(1, TimeUnit.MICROSECONDS)).isFalse();
        });
        assertThat(events)
                .as("the default threshold")
                .allMatch(event -> event.getDuration().toMillis() >= 20);
        assertThat(events)
                .filteredOn(event -> "ledger".equals(event.getString("lockName")))
                .singleElement()
                .satisfies(event -> {
                    assertThat(event.getDuration()).isGreaterThan(hold.dividedBy(2));
                    assertThat(event.getThread().getJavaName())
                            .isEqualTo(waiter.thread().getName());
                    assertThat(event.getString("mode")).isEqualTo("EXCLUSIVE");
                    assertThat(event.getLong("holderId")).isEqualTo(ThreadIds.current());
                    assertThat(event.getBoolean("acquired")).isTrue();
                    assertIdentifies(event, lock);
                });
    }

    @Test
    void holdThatMadeAnotherWaitHasTheHoldersStack(@TempDir Path folder) throws Exception {
        Mutex<Integer> mutex = Mutex.of(0);
        Duration hold = Duration.ofMillis(30);
        long start = System.nanoTime();
        List<RecordedEvent> events = record("ContendedHold", folder, () -> {
            mutex.run(value -> {});
            mutex.with(value -> {
                        var wait = agent().start(() -> mutex.run(same -> {})).blocked();
                        letPass(hold);
                        return wait;
                    })
                    .get();
        });
        Duration all = Duration.ofNanos(System.nanoTime() - start);
        assertThat(events)
                .filteredOn(event -> event.getLong("lockId") == System.identityHashCode(mutex))
                .singleElement()
                .satisfies(event -> {
                    assertIdentifies(event, mutex);
                    assertThat(event.getString("lockName")).isNull();
                    assertThat(event.getDuration("waitCaused")).isBetween(hold, all);
                    assertThat(event.getThread().getJavaThreadId()).isEqualTo(ThreadIds.current());
                    assertThat(event.getStackTrace().getFrames())
                            .anyMatch(frame -> frame.getMethod().getName().startsWith("holdThatMadeAnotherWait"));
                });
    }

    @Test
    void waitForAValueIsAnEventAndShowsInToString(@TempDir Path folder) throws Exception {
        Mutex<Integer> pool = Mutex.of(0).named("pool");
        List<RecordedEvent> events = record("ValueWait", folder, () -> {
            var wait = agent().start(() -> {
                        try (var guard = pool.lock()) {
                            guard.await(free -> free > 0);
                        }
                    })
                    .blocked();
            assertThat(pool.toString()).endsWith(", 1 waiting for a value]");
            try (var none = pool.lockWhen(free -> free > 0, Duration.ofMillis(40))) {
                assertThat(none).isNull();
            }
            pool.replace(1);
            wait.get();
        });
        assertThat(pool.toString()).doesNotContain("waiting");
        assertThat(events)
                .filteredOn(event -> "pool".equals(event.getString("lockName")))
                .allSatisfy(event -> assertIdentifies(event, pool))
                .allMatch(event ->
                        !event.getBoolean("satisfied") || event.getDuration().toMillis() >= 20)
                .extracting(event -> event.getBoolean("satisfied"))
                .containsExactlyInAnyOrder(false, true);
        assertThat(FlightRecorder.getFlightRecorder().getEventTypes().stream()
                        .filter(type -> type.getName().equals("dev.latchkey.ValueWait"))
                        .flatMap(type -> type.getSettingDescriptors().stream())
                        .filter(setting -> setting.getName().equals("threshold"))
                        .map(SettingDescriptor::getDefaultValue))
                .containsOnly("20 ms");
    }

    @Test
    void valueWaitThatEndsInAThrowIsRecordedAndNoLongerCounted(@TempDir Path folder) throws Exception {
        Mutex<Integer> pool = Mutex.of(0).named("dry");
        List<RecordedEvent> events = record("ValueWait", folder, () -> {
            Agent interrupted = agent();
            var first = interrupted
                    .start(() -> assertThatThrownBy(() -> {
                                try (var guard = pool.lockWhen(free -> free > 0, Duration.ofHours(1))) {
                                    guard.set(0);
                                }
                            })
                            .isInstanceOf(InterruptedException.class))
                    .blocked();
            var second = agent().start(() -> assertThatThrownBy(() -> {
                                try (var guard = pool.lockWhen(free -> 1 / (free + 1) == 0)) {
                                    guard.set(0);
                                }
                            })
                            .isInstanceOf(ArithmeticException.class))
                    .blocked();
            letPass(Duration.ofMillis(40));
            interrupted.thread().interrupt();
            first.get();
            pool.replace(-1);
            second.get();
        });
        assertThat(pool.toString()).doesNotContain("waiting");
        assertThat(pool.isLocked()).isFalse();
        assertThat(events)
                .filteredOn(event -> "dry".equals(event.getString("lockName")))
                .extracting(event -> event.getBoolean("satisfied"))
                .containsExactly(false, false);
    }

    private static List<RecordedEvent> record(String type, Path folder, Agent.Step step) throws Exception {
        try (Recording recording = new Recording()) {
            // A pause before a timed wait begins leaves less of it to record.
            recording.enable("dev.latchkey.ValueWait").withoutThreshold();
            recording.start();
            step.run();
            recording.dump(folder.resolve("waits.jfr"));
        }
        return RecordingFile.readAllEvents(folder.resolve("waits.jfr")).stream()
                .filter(event -> event.getEventType().getName().equals("dev.latchkey." + type))
                .toList();
    }

    private static void assertIdentifies(RecordedEvent event, Object lock) {
        assertThat(event.getClass("lockClass").getName())
                .isEqualTo(lock.getClass().getName());
        assertThat(event.getLong("lockId")).isEqualTo(System.identityHashCode(lock));
    }

    /** It needs only the JDK and the library. */
    static final class Bare {
        public static void main(String[] args) throws Exception {
            Mutex<Integer> mutex = Mutex.of(0);
            CountDownLatch heard = new CountDownLatch(1);
            Waits.Subscription subscription = Waits.listen(wait -> heard.countDown());
            mutex.run(value -> {
                new Thread(() -> mutex.run(same -> {})).start();
                while (Waits.current().stream()
                        .noneMatch(wait -> wait.duration().toMillis() > 200)) {
                    Thread.sleep(10);
                }
            });
            heard.await();
            subscription.close();
            System.out.println(ModuleLayer.boot().modules());
        }
    }

    @Test
    void runsOnAnImageOfJavaBaseAlone(@TempDir Path folder) throws Exception {
        Path image = folder.resolve("image");
        assertThat(ToolProvider.findFirst("jlink")
                        .orElseThrow()
                        .run(System.out, System.err, "--add-modules", "java.base", "--output", image.toString()))
                .isZero();
        Path profile = folder.resolve("run.collapsed");
        List<String> flags =
                List.of("-Dlatchkey.slowWait=50ms", "-Dlatchkey.trackHolders=true", "-Dlatchkey.contention=" + profile);
        assertThat(Jvm.run(image, Bare.class, flags).succeeded().output()).endsWith("[module java.base]");
        assertThat(profile).content().contains("Bare.main");
    }
}
