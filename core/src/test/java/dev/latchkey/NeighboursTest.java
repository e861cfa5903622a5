package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.google.gson.Gson;
import com.google.gson.JsonIOException;
import com.google.gson.reflect.TypeToken;
import dev.latchkey.atomic.AtomicCell;
import dev.latchkey.atomic.AtomicOption;
import dev.latchkey.atomic.CachePadded;
import dev.latchkey.internal.readwrite.ReadPlaces;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mockito.Mockito;
import org.objenesis.strategy.StdInstantiatorStrategy;

/** Serializers that have no adapter, and mocks. */
@Tag("once")
class NeighboursTest extends ConcurrentTest {
    static Stream<Object> holders() {
        Once<String> once = Once.empty();
        once.set("kept");
        Lazy<String> lazy = Lazy.of(() -> "kept");
        lazy.get();
        KeyedMutex<String, String> keyed = KeyedMutex.of(key -> "kept");
        keyed.run("key", value -> {});
        return Stream.of(
                Mutex.of("kept"),
                Mutex.of("kept", new ReentrantLock()),
                RwLock.of("kept"),
                PoisonMutex.of("kept"),
                McsMutex.of("kept"),
                TryLock.of("kept"),
                OptionLock.of("kept"),
                LockCell.of("kept"),
                once,
                lazy,
                AtomicCell.of("kept"),
                AtomicOption.of("kept"),
                CachePadded.of("kept"),
                AsyncMutex.of("kept"),
                keyed);
    }

    private static Kryo kryo() {
        Kryo kryo = new Kryo();
        kryo.setRegistrationRequired(false);
        kryo.setReferences(true);
        kryo.setInstantiatorStrategy(new StdInstantiatorStrategy());
        return kryo;
    }

    @SuppressWarnings("unchecked")
    private static <T> T throughKryo(T object) {
        Output out = new Output(1_024, -1);
        kryo().writeClassAndObject(out, object);
        return (T) kryo().readClassAndObject(new Input(out.toBytes()));
    }

    @ParameterizedTest
    @MethodSource("holders")
    void jacksonRefusesAndSaysWhatToDo(Object holder) {
        ObjectMapper lenient = new ObjectMapper().disable(SerializationFeature.FAIL_ON_EMPTY_BEANS);
        assertThatThrownBy(() -> lenient.writeValueAsString(holder)).hasMessageContaining("LatchkeyModule");
    }

    @ParameterizedTest
    @MethodSource("holders")
    void gsonKeepsTheValueOrRefuses(Object holder) {
        try {
            assertThat(new Gson().toJson(holder)).contains("kept");
        } catch (JsonIOException refused) {
            assertThat(holder).isNotInstanceOfAny(Mutex.class, RwLock.class);
        }
    }

    @Test
    void whatGsonAndKryoReadBackHasItsValueAndLocks() {
        Gson gson = new Gson();
        for (Mutex<String> mutex : List.of(
                gson.fromJson(gson.toJson(Mutex.of("kept")), new TypeToken<Mutex<String>>() {}),
                throughKryo(Mutex.of("kept")))) {
            mutex.run(value -> assertThat(mutex.isLocked()).isTrue());
            assertThat(mutex.replace("new")).isEqualTo("kept");
        }
        for (RwLock<String> lock : List.of(
                gson.fromJson(gson.toJson(RwLock.of("kept")), new TypeToken<RwLock<String>>() {}),
                throughKryo(RwLock.of("kept")))) {
            lock.runRead(value -> assertThat(lock.toString()).contains("Read locks = 1"));
            assertThat(lock.replace("new")).isEqualTo("kept");
        }
        assertThat(throughKryo(new ParkingReadWriteLock(true)).isFair()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void copyOfAReadWriteLockSharesNothing(ReadPlaces.Place place) {
        ParkingReadWriteLock original = new ParkingReadWriteLock();
        ReadPlaces.steer(ReadPlaces.of(original), place, original.readLock()::lock);
        original.readLock().unlock();
        ParkingReadWriteLock copy = kryo().copy(original);
        ReadPlaces.steer(ReadPlaces.of(original), place, original.readLock()::lock);
        assertThatThrownBy(copy.readLock()::unlock).isInstanceOf(IllegalMonitorStateException.class);
        assertThat(agent().<Boolean>call(copy.writeLock()::tryLock)).isTrue();
        assertThat(agent().<Boolean>call(original.writeLock()::tryLock)).isFalse();
    }

    @Test
    void copyOfAMutexThatHasAQueueSharesNothing() {
        for (Mutex<int[]> original :
                List.<Mutex<int[]>>of(Mutex.of(new int[1]), Mutex.of(new int[1], new ReentrantParkingLock()))) {
            Mutex<int[]> copy = kryo().copy(original.named("ledger"));
            Agent.Pending<Void> wait = copy.with(value -> {
                assertThat(original.isLocked()).isFalse();
                return agent().start(() -> copy.run(same -> same[0]++)).blocked();
            });
            wait.get();
            assertThat(copy.unguarded()).containsExactly(1);
            assertThat(original.unguarded()).containsExactly(0);
        }
    }

    @Test
    void locksAndTheirViewsCanBeMocked() throws Exception {
        assertThat(Jvm.run(Mocking.class, List.of()).succeeded().output()).endsWith("mocked");
    }

    /** In a JVM of its own, since Mockito rewrites the classes that it mocks. */
    @SuppressWarnings("DirectInvocationOnMock")
    static final class Mocking {
        public static void main(String[] args) {
            ParkingReadWriteLock lock = Mockito.mock(ParkingReadWriteLock.class);
            ParkingReadWriteLock.ReadLock read = Mockito.mock(ParkingReadWriteLock.ReadLock.class);
            ParkingReadWriteLock.WriteLock write = Mockito.mock(ParkingReadWriteLock.WriteLock.class);
            Mockito.when(lock.readLock()).thenReturn(read);
            Mockito.when(lock.writeLock()).thenReturn(write);
            ReentrantParkingLock exclusive = Mockito.mock(ReentrantParkingLock.class);
            exclusive.lock();
            Mockito.verify(exclusive).lock();
            RwLock<Integer> value = RwLock.of(0, lock);
            value.runRead(number -> {});
            value.replace(1);
            Mockito.verify(read).lock();
            Mockito.verify(write).unlock();
            System.out.println("mocked");
        }
    }
}
