package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.PeaceLock;
import dev.latchkey.locks.PeaceReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Streams;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.io.NotSerializableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings("MustBeClosedChecker")
class SerializationTest extends ConcurrentTest {
    /** What each golden file holds. The files are a stored format: add to them, and never write one again. */
    static Map<String, Object> samples() {
        Map<String, Object> samples = new TreeMap<>();
        samples.put("parking", new ParkingLock());
        samples.put("parking-fair", new ParkingLock(true));
        samples.put("reentrant-parking", new ReentrantParkingLock());
        samples.put("reentrant-parking-fair", new ReentrantParkingLock(true));
        samples.put("condition", new ReentrantParkingLock().newCondition());
        samples.put("mutex", Mutex.of("value"));
        samples.put("mutex-reentrant", Mutex.of("value", new ReentrantParkingLock(true)));
        samples.put("read-write", new ParkingReadWriteLock());
        samples.put("read-write-fair", new ParkingReadWriteLock(true));
        samples.put("read-lock", new ParkingReadWriteLock().readLock());
        samples.put("write-lock", new ParkingReadWriteLock().writeLock());
        samples.put("upgrade-lock", new ParkingReadWriteLock().upgradeLock());
        samples.put("write-condition", new ParkingReadWriteLock().writeLock().newCondition());
        samples.put("rwlock", RwLock.of("value"));
        samples.put("parking-padded", ParkingLock.padded());
        samples.put("mutex-padded", Mutex.padded("value"));
        samples.put("peace", new PeaceLock());
        samples.put("peace-read-write", new PeaceReadWriteLock());
        samples.put("peace-upgrade-lock", new PeaceReadWriteLock().upgradeLock());
        samples.put("mutex-peaceful", Mutex.peaceful("value"));
        samples.put("rwlock-peaceful", RwLock.peaceful("value"));
        return samples;
    }

    static Set<String> names() {
        return samples().keySet();
    }

    @ParameterizedTest
    @MethodSource("names")
    void goldenFilePinsTheForm(String name) throws Exception {
        byte[] golden;
        try (InputStream in = getClass().getResourceAsStream("/golden/" + name + ".ser")) {
            golden = in.readAllBytes();
        }
        Object sample = samples().get(name);
        assertThat(Streams.write(sample)).isEqualTo(golden);
        Object read = Streams.read(golden);
        assertThat(read).hasSameClassAs(sample).hasToString(sample.toString());
        assertThat(Streams.write(read)).isEqualTo(golden);
    }

    @Test
    void heldLockComesBackUnlockedWithItsCondition() throws Exception {
        ReentrantParkingLock lock = new ReentrantParkingLock(true);
        lock.lock();
        Object[] copy = Streams.copy(new Object[] {lock.newCondition(), lock});
        ReentrantParkingLock read = (ReentrantParkingLock) copy[1];
        assertThat(read.isFair()).isTrue();
        assertThat(read.isLocked()).isFalse();
        read.lock();
        assertThat(read.hasWaiters((Condition) copy[0])).isFalse();
    }

    @Test
    void valueIsWrittenUnderTheLock() {
        Mutex<Integer> mutex = Mutex.of(0);
        var guard = mutex.lock();
        var copy = agent().ask(() -> Streams.copy(mutex)).blocked();
        guard.set(1);
        guard.close();
        assertThat(copy.get().unguarded()).isEqualTo(1);
    }

    @Test
    void holderWritesWithoutRelockingAndTheValueMayReferBack() throws Exception {
        for (Lock lock : List.of(new ParkingLock(), new ReentrantLock(), new PeaceLock())) {
            Mutex<List<Object>> mutex = Mutex.of(new ArrayList<>(), lock);
            try (var guard = mutex.lock()) {
                guard.get().add(mutex);
                Mutex<List<Object>> copy = Streams.copy(mutex);
                assertThat(copy.isLocked()).isFalse();
                assertThat(copy.<Object, RuntimeException>with(list -> list.get(0)))
                        .isSameAs(copy);
            }
        }
    }

    @Test
    void lockOrValueThatIsNotSerializableFailsAndLeavesTheMutexFree() {
        for (Mutex<?> mutex : List.of(
                Mutex.of(0, new StampedLock().asWriteLock()), Mutex.of(0, new SpinLock()), Mutex.of(new Object()))) {
            assertThatThrownBy(() -> Streams.write(mutex)).isInstanceOf(NotSerializableException.class);
            assertThat(mutex.isLocked()).isFalse();
        }
    }

    @Test
    void rwLockIsWrittenUnderItsLockInAnyMode() throws Exception {
        RwLock<List<Object>> lock = RwLock.of(new ArrayList<>());
        var guard = lock.write();
        var pending = agent().ask(() -> Streams.copy(lock)).blocked();
        guard.get().add(lock);
        RwLock<List<Object>> byWriter = Streams.copy(lock);
        guard.close();
        for (var copy : List.of(byWriter, pending.get())) {
            assertThat(copy).hasToString("RwLock[ParkingReadWriteLock[Write locks = 0, Read locks = 0]]");
            assertThat(copy.unguarded().get(0)).isSameAs(copy);
        }
    }

    @Test
    void peacefulMutexesDoNotShareALockInTheStream() throws Exception {
        assertThat(Streams.write(List.of(Mutex.peaceful(0), Mutex.peaceful(0))))
                .hasSameSizeAs(Streams.write(List.of(Mutex.of(0), Mutex.of(0))));
    }

    @Test
    void unknownKindIsRefused() throws Exception {
        byte[] bytes = Streams.write(new ParkingLock());
        bytes[bytes.length - 2] = 99; // The stream ends with the kind and a null reference.
        assertThatThrownBy(() -> Streams.read(bytes))
                .isInstanceOf(InvalidObjectException.class)
                .hasMessageContaining("99");
    }
}
