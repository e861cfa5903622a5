package dev.latchkey.examples;

import dev.latchkey.RwLock;
import dev.latchkey.thread.Scope;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A cache whose hits take only the read lock, and which loads each missing key exactly once. */
public final class ReadMostlyCache<K, V> {
    private final RwLock<Map<K, V>> entries = RwLock.of(new HashMap<>());
    private final Function<K, V> loader;

    ReadMostlyCache(Function<K, V> loader) {
        this.loader = loader;
    }

    V get(K key) {
        try (var look = entries.read()) {
            V hit = look.get().get(key);
            if (hit != null) {
                return hit;
            }
        }
        // One thread at a time gets here, so the key cannot appear between this look and the write. Hits on other
        // keys go on while it loads, since readers wait only for the put itself.
        try (var look = entries.upgradeableRead()) {
            V value = look.get().get(key);
            if (value == null) {
                value = loader.apply(key);
                try (var edit = look.upgrade()) {
                    edit.get().put(key, value);
                }
            }
            return value;
        }
    }

    public static void main(String[] args) {
        int keys = 500;
        int lookups = 1_000_000;
        LongAdder loads = new LongAdder();
        ReadMostlyCache<Integer, Long> squares = new ReadMostlyCache<>(key -> {
            loads.increment();
            return (long) key * key;
        });

        LongAdder wrong = new LongAdder();
        Scope.run(scope -> {
            for (int thread = 0; thread < 4; thread++) {
                scope.spawn(() -> wrong.add(IntStream.range(0, lookups / 4)
                        .map(i -> i % keys)
                        .filter(key -> squares.get(key) != (long) key * key)
                        .count()));
            }
        });

        Verify.that(wrong.sum() == 0 && loads.sum() == keys, "each key is loaded once, and every lookup is right");
        System.out.printf("%,d lookups of %d keys took %d loads%n", lookups, keys, loads.sum());
    }
}
