package dev.latchkey.benchmarks;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A read-mostly cache: gets and a few puts on 10,000 keys, whose popularity falls with rank as in Zipf's law. */
@State(Scope.Benchmark)
public class SkewedMap {
    private static final int KEYS = 10_000;
    private static final int TRACE_LENGTH = 1 << 16;

    @Param("RwLock")
    public String subject;

    private final String[] trace = new String[TRACE_LENGTH];
    private SharedValue<Map<String, Integer>> cache;

    @Setup
    public void setUp() {
        Map<String, Integer> map = subject.equals("ConcurrentHashMap") ? new ConcurrentHashMap<>() : new HashMap<>();
        List<String> keys =
                IntStream.range(0, KEYS).mapToObj(rank -> "key-" + rank).toList();
        keys.forEach(key -> map.put(key, 0));
        SplittableRandom random = new SplittableRandom(1);
        Arrays.setAll(trace, i -> keys.get((int) Math.pow(KEYS, random.nextDouble()) - 1));
        cache = SharedValue.of(subject, map);
    }

    @Benchmark
    public long onePutIn1024(Cursor cursor) {
        return step(cursor.next(), 1024);
    }

    @Benchmark
    public long onePutIn16(Cursor cursor) {
        return step(cursor.next(), 16);
    }

    private long step(int count, int period) {
        String key = trace[count & (TRACE_LENGTH - 1)];
        if (count % period == 0) {
            cache.write(map -> map.put(key, period & 127));
            return 0;
        }
        return cache.read(map -> map.getOrDefault(key, 0));
    }
}
