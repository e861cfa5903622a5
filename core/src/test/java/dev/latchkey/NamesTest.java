package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Streams;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings({"MustBeClosedChecker", "try"})
class NamesTest extends ConcurrentTest {
    private static final List<Function<String, Object>> NAMED = List.of(
            name -> Mutex.of(0).named(name),
            name -> Mutex.peaceful(0).named(name),
            name -> Mutex.of(0, new ReentrantLock()).named(name),
            name -> RwLock.of(0).named(name),
            name -> RwLock.of(0, new ReentrantReadWriteLock()).named(name),
            name -> PoisonMutex.of(0).named(name),
            name -> KeyedLock.create().named(name),
            name -> KeyedMutex.ofNamed(name, key -> 0),
            name -> AsyncMutex.ofNamed(name, 0),
            name -> Mutex.ofNamed(name, 0),
            name -> RwLock.ofNamed(name, 0),
            new ParkingLock()::named,
            new ReentrantParkingLock()::named,
            new ParkingReadWriteLock()::named);

    @Test
    void nameIsShownButNotSerialized() throws Exception {
        for (var named : NAMED) {
            Object lock = named.apply("ledger");
            assertThat(lock.toString()).contains("\"ledger\"");
            if (lock instanceof Serializable) {
                assertThat(Streams.copy(lock).toString()).doesNotContain("ledger");
            }
        }
        assertThat(Mutex.peaceful(0).toString()).doesNotContain("ledger");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "  ", "two\nlines", "bell\u0007"})
    void badNameIsRefused(String name) {
        NAMED.forEach(named -> assertThatIllegalArgumentException()
                .isThrownBy(() -> named.apply(name))
                .withMessageContaining("blank"));
    }

    @Test
    void errorsGiveTheName() {
        Mutex<Integer> mutex = Mutex.of(0).named("ledger");
        try (var guard = mutex.lock()) {
            assertThatIllegalStateException().isThrownBy(mutex::lock).withMessageContaining("\"ledger\"");
            assertThatThrownBy(() -> agent().run(guard::close)).hasMessageContaining("\"ledger\"");
            assertThatThrownBy(() -> agent().run(() -> NonBlocking.run(mutex::lock)))
                    .hasMessageContaining("\"ledger\"");
        }
        assertThatThrownBy(new ReentrantParkingLock().named("door")::unlock).hasMessageContaining("\"door\"");
        assertThatThrownBy(new ParkingReadWriteLock().named("door").readLock()::unlock)
                .hasMessageContaining("\"door\"");
    }

    @Test
    void nameIsPassedOnToALockThatHasNoneOfItsOwn() {
        ParkingLock unnamed = new ParkingLock();
        Mutex<Integer> mutex = Mutex.of(0, unnamed);
        assertThat(mutex.named("first").named("second")).isSameAs(mutex);
        assertThat(unnamed.toString()).contains("second");
        ParkingReadWriteLock own = new ParkingReadWriteLock().named("own");
        RwLock.of(0, own).named("outer");
        assertThat(own.toString()).contains("own").doesNotContain("outer");
    }
}
