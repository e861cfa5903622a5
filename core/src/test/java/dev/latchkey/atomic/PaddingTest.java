package dev.latchkey.atomic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.RawLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jol.info.ClassLayout;

class PaddingTest extends ConcurrentTest {
    static Stream<String> layouts() {
        Stream<String> pointers = Stream.of("-XX:+UseCompressedOops", "-XX:-UseCompressedOops");
        Stream<String> headers = Runtime.version().feature() >= 25
                ? Stream.of("-XX:+UseCompactObjectHeaders", "-XX:+UseCompactObjectHeaders -XX:-UseCompressedOops")
                : Stream.of("-XX:-UseCompressedClassPointers");
        return Stream.concat(pointers, headers);
    }

    @ParameterizedTest
    @MethodSource("layouts")
    @Tag("once")
    void valueHasTheLargestCacheLineOnBothSides(String flags) throws Exception {
        assertThat(Jvm.run(Offsets.class, List.of(flags.split(" "))).succeeded().output())
                .endsWith("padded");
    }

    static final class Offsets extends ConcurrentTest {
        public static void main(String[] args) {
            for (Class<?> type : List.of(PaddedLong.class, CachePadded.class)) {
                var fields = ClassLayout.parseClass(type).fields();
                var value = fields.stream()
                        .filter(field -> field.name().equals("value"))
                        .findAny()
                        .orElseThrow();
                assertThat(value.offset() - fields.first().offset()).isGreaterThanOrEqualTo(256);
                assertThat(fields.last().offset() + fields.last().size() - value.offset() - value.size())
                        .isGreaterThanOrEqualTo(256);
            }
            System.out.println("padded");
        }
    }

    @Test
    void paddedLocksKeepTheirWordInAPaddedLong() throws Exception {
        for (RawLock lock : List.of(SpinLock.padded(), ParkingLock.padded())) {
            var field = lock.getClass().getDeclaredField("cell");
            field.setAccessible(true);
            PaddedLong cell = (PaddedLong) field.get(lock);
            lock.lock();
            assertThat(cell.get()).isEqualTo(ThreadIds.current());
            lock.unlock();
            assertThat(cell.get()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "amd64, 128",
        "x86_64, 128",
        "aarch64, 128",
        "ppc64le, 128",
        "s390x, 256",
        "arm, 32",
        "mips, 32",
        "sparc, 32",
        "m68k, 16",
        "riscv64, 64",
        "x86, 64"
    })
    void lineSizeFollowsTheArchitecture(String architecture, int size) {
        assertThat(CacheLine.sizeOn(architecture)).isEqualTo(size);
        assertThat(CacheLine.size()).isEqualTo(CacheLine.sizeOn(System.getProperty("os.arch")));
    }

    @Test
    void paddedLongAnswersAsAtomicLongDoes() throws Exception {
        assertTwins(
                AtomicLong::new,
                PaddedLong::of,
                Map.of(
                        LongUnaryOperator.class, (LongUnaryOperator) n -> n * 3 + 1,
                        LongBinaryOperator.class, (LongBinaryOperator) (a, b) -> a * 10 - b));
    }

    @Test
    void cachePaddedAnswersAsAtomicReferenceDoes() throws Exception {
        assertTwins(
                AtomicReference::new,
                CachePadded::of,
                Map.of(
                        UnaryOperator.class, (UnaryOperator<Long>) n -> n * 3 + 1,
                        BinaryOperator.class, (BinaryOperator<Long>) (a, b) -> a * 10 - b));
    }

    /**
     * Calls each of the JDK class's methods on both, with a first argument that equals the value and one that does not.
     */
    private static void assertTwins(Function<Long, ?> jdk, Function<Long, ?> ours, Map<Class<?>, Object> functions)
            throws Exception {
        for (Method method : jdk.apply(0L).getClass().getDeclaredMethods()) {
            if (!Modifier.isPublic(method.getModifiers()) || method.isAnnotationPresent(Deprecated.class)) {
                continue;
            }
            for (long first : new long[] {2, 5}) {
                Class<?>[] types = method.getParameterTypes();
                Object[] arguments = IntStream.range(0, types.length)
                        .mapToObj(i -> functions.getOrDefault(types[i], i == 0 ? first : 7L))
                        .toArray();
                Object expected = jdk.apply(2L);
                Object actual = ours.apply(2L);
                Method twin = actual.getClass().getMethod(method.getName(), types);
                assertThat(settle(twin, actual, arguments))
                        .as(method.getName())
                        .isEqualTo(settle(method, expected, arguments));
                assertThat(actual).as(method.getName()).hasToString(expected.toString());
            }
        }
    }

    /** A weak compare-and-set may fail for no reason, so it gets many chances. */
    private static Object settle(Method method, Object target, Object[] arguments) throws Exception {
        Object result = method.invoke(target, arguments);
        for (int i = 0; i < 1_000 && method.getName().startsWith("weak") && result.equals(false); i++) {
            result = method.invoke(target, arguments);
        }
        return result;
    }
}
