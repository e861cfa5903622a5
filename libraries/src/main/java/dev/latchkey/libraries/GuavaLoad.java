package dev.latchkey.libraries;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.util.concurrent.Striped;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.stream.LongStream;

/**
 * Threads read a table through a cache, and 1 step in 16 changes a row. Striped read-write locks keep the two alike.
 */
final class GuavaLoad implements Load {
    private static final int ROWS = 2_048;

    private final long[] table = new long[ROWS];
    private final Striped<ReadWriteLock> stripes = Striped.readWriteLock(16);
    private final LongAdder changes = new LongAdder();
    private final LoadingCache<Integer, Long> cache =
            CacheBuilder.newBuilder().maximumSize(ROWS / 2).build(CacheLoader.from(row -> table[row]));

    @Override
    public Step stepOf(int caller) {
        return random -> {
            int row = random.nextInt(ROWS);
            boolean changing = random.nextInt(16) == 0;
            Lock lock =
                    changing ? stripes.get(row).writeLock() : stripes.get(row).readLock();
            lock.lock();
            try {
                if (changing) {
                    table[row]++;
                    cache.invalidate(row);
                    changes.increment();
                } else {
                    Load.expect("The cached row", cache.get(row), table[row]);
                }
            } finally {
                lock.unlock();
            }
        };
    }

    @Override
    public void finish(long steps) {
        Load.expect("The sum of the rows", LongStream.of(table).sum(), changes.sum());
    }
}
