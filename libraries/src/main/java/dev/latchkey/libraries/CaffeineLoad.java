package dev.latchkey.libraries;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.stats.CacheStats;

/** Threads read a cache that holds a quarter of the keys, and do its evictions themselves, under its one lock. */
final class CaffeineLoad implements Load {
    private static final int SIZE = 4_096;

    private final LoadingCache<Integer, Long> cache = Caffeine.newBuilder()
            .maximumSize(SIZE)
            .executor(Runnable::run)
            .recordStats()
            .build(key -> 3L * key);

    @Override
    public Step stepOf(int caller) {
        return random -> {
            int key = random.nextInt(4 * SIZE);
            Load.expect("The value", cache.get(key), 3L * key);
        };
    }

    @Override
    public void finish(long steps) {
        cache.cleanUp();
        CacheStats stats = cache.stats();
        Load.expect("The size", cache.estimatedSize(), Math.min(stats.loadCount(), SIZE));
        Load.expect("The count of evictions", stats.evictionCount(), stats.loadCount() - cache.estimatedSize());
        Load.expect("The count of requests", stats.requestCount(), steps);
    }
}
