package dev.latchkey.benchmarks.loads;

import dev.latchkey.benchmarks.paired.Load;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Merges skewed words into one of 16 maps, each behind a lock. */
final class WordCounts implements Load {
    private final SkewedKeys words = new SkewedKeys();
    private final Locking locking;
    private final Object[] shards = new Object[16];

    WordCounts(Locking locking) {
        this.locking = locking;
        Arrays.setAll(shards, i -> locking.guard(new HashMap<String, Integer>()));
    }

    @Override
    public Worker worker(int index) {
        Locking.Section<Map<String, Integer>> count =
                (map, position) -> map.merge(words.at((int) position), 1, Integer::sum);
        return Loads.batches(position -> {
            // The top bits of a product, since each map uses the low ones of the hash.
            locking.write(shards[(words.at((int) position).hashCode() * 0x9E3779B9) >>> 28], count, position);
            return position + 1;
        });
    }
}
