package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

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
import jdk.jfr.Recording;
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
        try (Recording recording = new Recording()) {
            recording.start();
            lock.lock();
            var wait = waiter.start(lock::lock).blocked();
            eventually(() -> Waits.current().stream().anyMatch(each -> each.lock() == lock));
            letPass(hold);
            lock.unlock();
            wait.get();
            Lock brief = new ParkingLock(true).named("brief");
            waiter.run(brief::lock);
            assertThat(brief.tryLock(1, TimeUnit.MICROSECONDS)).isFalse();
            recording.dump(folder.resolve("waits.jfr"));
        }
        List<RecordedEvent> events = RecordingFile.readAllEvents(folder.resolve("waits.jfr")).stream()
                .filter(event -> event.getEventType().getName().equals("dev.latchkey.LockWait"))
                .toList();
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
                });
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
        assertThat(Jvm.run(image, Bare.class, List.of("-Dlatchkey.slowWait=50ms"))
                        .succeeded())
                .endsWith("[module java.base]");
    }
}
