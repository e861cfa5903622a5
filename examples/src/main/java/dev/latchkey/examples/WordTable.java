package dev.latchkey.examples;

import dev.latchkey.Mutex;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Word counts, spread by hash over a few maps that each have a lock. */
public interface WordTable {
    int SHARDS = 16;

    /** One function for all, or the JIT would inline some tables' copies into HashMap and not the others'. */
    BinaryOperator<Long> SUM = Long::sum;

    /** Locks once for each word. Each table has a loop of its own, for the same reason. */
    void addAll(List<String> words);

    Map<String, Long> counts();

    private static int shardOf(String word) {
        return Math.floorMod(word.hashCode() >> 8, SHARDS); // Not the low bits, which HashMap uses.
    }

    private static <T> List<T> shards(Supplier<T> factory) {
        return Stream.generate(factory).limit(SHARDS).toList();
    }

    /**
     * The lock owns the map, so there is no way to forget it. It is padded, as busy locks side by side should be, and
     * as the JVM pads a monitor once that is contended.
     */
    final class OnMutex implements WordTable {
        private final List<Mutex<Map<String, Long>>> shards = shards(() -> Mutex.padded(new HashMap<>()));

        @Override
        public void addAll(List<String> words) {
            for (String word : words) {
                try (var guard = shards.get(shardOf(word)).lock()) {
                    guard.get().merge(word, 1L, SUM);
                }
            }
        }

        @Override
        public Map<String, Long> counts() {
            Map<String, Long> all = new HashMap<>();
            shards.forEach(shard -> shard.run(all::putAll));
            return all;
        }
    }

    /** Only this comment says that each lock guards the map at its index. */
    final class OnReentrantLock implements WordTable {
        private final List<Lock> locks = shards(ReentrantLock::new);
        private final List<Map<String, Long>> maps = shards(HashMap::new);

        @Override
        public void addAll(List<String> words) {
            for (String word : words) {
                int shard = shardOf(word);
                Lock lock = locks.get(shard);
                lock.lock();
                try {
                    maps.get(shard).merge(word, 1L, SUM);
                } finally {
                    lock.unlock();
                }
            }
        }

        @Override
        public Map<String, Long> counts() {
            Map<String, Long> all = new HashMap<>();
            for (int shard = 0; shard < SHARDS; shard++) {
                Lock lock = locks.get(shard);
                lock.lock();
                try {
                    all.putAll(maps.get(shard));
                } finally {
                    lock.unlock();
                }
            }
            return all;
        }
    }

    /** Each map is its own monitor. */
    final class OnMonitor implements WordTable {
        private final List<Map<String, Long>> maps = shards(HashMap::new);

        @Override
        public void addAll(List<String> words) {
            for (String word : words) {
                Map<String, Long> map = maps.get(shardOf(word));
                synchronized (map) {
                    map.merge(word, 1L, SUM);
                }
            }
        }

        @Override
        public Map<String, Long> counts() {
            Map<String, Long> all = new HashMap<>();
            for (Map<String, Long> map : maps) {
                synchronized (map) {
                    all.putAll(map);
                }
            }
            return all;
        }
    }
}
