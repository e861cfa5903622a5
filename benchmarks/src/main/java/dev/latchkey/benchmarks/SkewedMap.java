package dev.latchkey.benchmarks;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A read-mostly cache: gets and a few puts on {@link SkewedKeys}. */
@State(Scope.Benchmark)
public class SkewedMap {

    @Param("RwLock")
    public String subject;

    private final SkewedKeys keys = new SkewedKeys();
    private SharedValue<Map<String, Integer>> cache;

    @Setup
    public void setUp() {
        Map<String, Integer> map = subject.equals("ConcurrentHashMap") ? new ConcurrentHashMap<>() : new HashMap<>();
        keys.all.forEach(key -> map.put(key, 0));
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
        String key = keys.at(count);
        if (count % period == 0) {
            cache.write(map -> map.put(key, count & 127));
            return 0;
        }
        return cache.read(map -> map.getOrDefault(key, 0));
    }
}
