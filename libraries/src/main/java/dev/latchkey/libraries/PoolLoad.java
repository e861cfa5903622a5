package dev.latchkey.libraries;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.commons.pool2.BaseKeyedPooledObjectFactory;
import org.apache.commons.pool2.PooledObject;
import org.apache.commons.pool2.impl.DefaultPooledObject;
import org.apache.commons.pool2.impl.GenericKeyedObjectPool;
import org.apache.commons.pool2.impl.GenericKeyedObjectPoolConfig;

/** Threads borrow from a keyed pool, whose keys are behind a read-write lock, and count in what they borrowed. */
final class PoolLoad implements Load {
    private static final int KEYS = 16;

    private final Queue<long[]> made = new ConcurrentLinkedQueue<>();
    private final GenericKeyedObjectPool<Integer, long[]> pool;

    PoolLoad() {
        GenericKeyedObjectPoolConfig<long[]> config = new GenericKeyedObjectPoolConfig<>();
        config.setJmxEnabled(false);
        pool = new GenericKeyedObjectPool<>(new Counters(), config);
    }

    @Override
    public Step stepOf(int caller) {
        return random -> {
            int key = random.nextInt(KEYS);
            long[] counter = pool.borrowObject(key);
            counter[0]++;
            pool.returnObject(key, counter);
        };
    }

    @Override
    public void finish(long steps) {
        Load.expect(
                "The sum of the counters",
                made.stream().mapToLong(counter -> counter[0]).sum(),
                steps);
        Load.expect("The count of objects still borrowed", pool.getNumActive(), 0);
        pool.close();
    }

    private final class Counters extends BaseKeyedPooledObjectFactory<Integer, long[]> {
        @Override
        public long[] create(Integer key) {
            long[] counter = new long[1];
            made.add(counter);
            return counter;
        }

        @Override
        public PooledObject<long[]> wrap(long[] counter) {
            return new DefaultPooledObject<>(counter);
        }
    }
}
