package dev.latchkey.benchmarks.loads;

import static java.util.Objects.requireNonNull;

import dev.latchkey.benchmarks.paired.Load;
import java.util.HashMap;
import java.util.Map;

/** Gets, and a few puts, of skewed keys in one map. */
final class Cache implements Load {
    private final SkewedKeys keys = new SkewedKeys();
    private final Locking locking;
    private final Object cell;
    private final int putPeriod;

    Cache(Locking locking, int putPeriod) {
        Map<String, Integer> map = new HashMap<>();
        keys.all.forEach(key -> map.put(key, 0));
        this.locking = locking;
        this.cell = locking.guard(map);
        this.putPeriod = putPeriod;
    }

    @Override
    public Worker worker(int index) {
        Locking.Section<Map<String, Integer>> get = (map, position) -> map.getOrDefault(keys.at((int) position), -1);
        Locking.Section<Map<String, Integer>> put =
                (map, position) -> requireNonNull(map.put(keys.at((int) position), (int) position & 127));
        return Loads.batches(position -> {
            long found = (position & (putPeriod - 1)) == 0
                    ? locking.write(cell, put, position)
                    : locking.read(cell, get, position);
            if (found < 0) {
                throw new IllegalStateException("A key was lost");
            }
            return position + 1;
        });
    }
}
