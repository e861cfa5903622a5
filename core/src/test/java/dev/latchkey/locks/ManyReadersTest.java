package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.latchkey.diagnostics.Checks;
import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.internal.readwrite.ReadPlaces;
import dev.latchkey.testing.ConcurrentTest;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How reads are recorded must not show: not in memory, not on other locks, and not in a refusal. */
class ManyReadersTest extends ConcurrentTest {
    private static final com.sun.management.ThreadMXBean THREADS =
            (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();

    @Test
    @Tag("volume")
    void aThousandReadersAtOnceAllocateNothingOnceTheLockHasGrown() throws Exception {
        int readers = 1_000;
        ParkingReadWriteLock lock = new ParkingReadWriteLock();
        CyclicBarrier all = new CyclicBarrier(readers);
        AtomicInteger allocating = new AtomicInteger();
        inParallel(readers, worker -> {
            long least = Long.MAX_VALUE;
            for (int round = 0; round < 3; round++) {
                long before = THREADS.getCurrentThreadAllocatedBytes();
                lock.readLock().lock();
                least = Math.min(least, THREADS.getCurrentThreadAllocatedBytes() - before);
                all.await();
                lock.readLock().unlock();
                all.await();
            }
            allocating.addAndGet(least > 0 ? 1 : 0);
        });
        assertThat(allocating).hasValue(0);
        assertThat(lock.writeLock().tryLock()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void leakedReadGoesWithItsLock(ReadPlaces.Place place) {
        assertCollected(leak(place));
    }

    private static WeakReference<Object> leak(ReadPlaces.Place place) {
        ParkingReadWriteLock lock = new ParkingReadWriteLock();
        ReadPlaces.steer(lock.protocol(), place, lock.readLock()::lock);
        return new WeakReference<>(lock.protocol());
    }

    @ParameterizedTest
    @EnumSource
    void failingWriteTryRefusesNoReadInANonBlockingRegion(ReadPlaces.Place place) throws Exception {
        assumeFalse(Checks.enabled(), "with checks on, every waiting form is refused");
        ParkingReadWriteLock lock = new ParkingReadWriteLock();
        ReadPlaces.steer(lock.protocol(), place, lock.readLock()::lock);
        AtomicBoolean done = new AtomicBoolean();
        inParallel(2, worker -> {
            try {
                for (int i = 0; worker == 0 ? i < 50_000 : !done.get(); i++) {
                    if (worker == 0) {
                        NonBlocking.run(lock.readLock()::lock);
                        lock.readLock().unlock();
                    } else {
                        assertThat(lock.writeLock().tryLock()).isFalse();
                    }
                }
            } finally {
                done.set(true);
            }
        });
        assertThat(lock.getReadLockCount()).isEqualTo(1);
    }
}
