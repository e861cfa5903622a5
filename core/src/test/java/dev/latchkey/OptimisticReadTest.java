package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.junit.jupiter.api.Test;

class OptimisticReadTest extends ConcurrentTest {
    private final ParkingReadWriteLock raw = new ParkingReadWriteLock();
    private final RwLock<Integer> lock = RwLock.of(1, raw);
    private final List<Integer> holdsSeen = new ArrayList<>();

    private void writeElsewhereUnlessReading() {
        holdsSeen.add(raw.getReadHoldCount());
        if (raw.getReadHoldCount() == 0) {
            agent().run(() -> lock.update(n -> n + 1));
        }
    }

    @Test
    void takesNoLockWhenNobodyWrites() {
        int result = lock.withOptimisticRead(n -> {
            holdsSeen.add(raw.getReadLockCount());
            agent().run(() -> lock.runRead(value -> {}));
            return n;
        });
        assertThat(result).isEqualTo(1);
        assertThat(holdsSeen).containsExactly(0);
    }

    @Test
    void discardsAResultThatAWriteOverlapped() {
        int result = lock.withOptimisticRead(n -> {
            writeElsewhereUnlessReading();
            return n;
        });
        assertThat(result).isEqualTo(2);
        assertThat(holdsSeen).containsExactly(0, 1);
    }

    @Test
    void discardsAThrowThatAWriteOverlapped() {
        int result = lock.withOptimisticRead(n -> {
            writeElsewhereUnlessReading();
            return 10 / (n - 1);
        });
        assertThat(result).isEqualTo(10);
    }

    @Test
    void keepsAThrowThatNoWriteOverlapped() {
        assertThatThrownBy(() -> lock.withOptimisticRead(n -> {
                    holdsSeen.add(raw.getReadHoldCount());
                    throw new IOException();
                }))
                .isInstanceOf(IOException.class);
        assertThat(holdsSeen).containsExactly(0);
    }

    @Test
    void waitsForAWriterButNotForItself() {
        Agent.Pending<Integer> read;
        try (var guard = lock.write()) {
            guard.set(2);
            assertThat(lock.<Integer, RuntimeException>withOptimisticRead(n -> n))
                    .isEqualTo(2);
            read = agent().ask(() -> lock.<Integer, RuntimeException>withOptimisticRead(n -> n))
                    .blocked();
            guard.set(3);
        }
        assertThat(read.get()).isEqualTo(3);
    }

    @Test
    void readsAsUsualOverALockThatCannotTell() {
        ReentrantReadWriteLock jdk = new ReentrantReadWriteLock();
        int holds = RwLock.of(0, jdk).withOptimisticRead(n -> jdk.getReadHoldCount());
        assertThat(holds).isEqualTo(1);
    }
}
