package dev.latchkey.benchmarks.loads;

import dev.latchkey.KeyedMutex;
import dev.latchkey.benchmarks.paired.Load;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Locks one of some keys at random, and increments the counter that is its value. */
final class ValuesByKey implements Load {
    private static final class Counter {
        long count;
    }

    private record Locked(Lock lock, Counter value) {}

    private final List<String> keys;
    private final Consumer<String> increment;

    ValuesByKey(String subject, int count) {
        keys = IntStream.range(0, count).mapToObj(id -> "user-" + id).toList();
        increment = switch (subject) {
            case "KeyedMutex" -> keyed();
            case "map of locks" -> mapped();
            default -> throw new IllegalArgumentException("No way to keep values by key is called " + subject);
        };
    }

    private static Consumer<String> keyed() {
        KeyedMutex<String, Counter> counters = KeyedMutex.of(key -> new Counter());
        return key -> counters.run(key, counter -> counter.count++);
    }

    private static Consumer<String> mapped() {
        ConcurrentHashMap<String, Locked> counters = new ConcurrentHashMap<>();
        return key -> {
            Locked entry = counters.get(key); // Quicker than computeIfAbsent, which may lock a bin.
            if (entry == null) {
                entry = counters.computeIfAbsent(key, same -> new Locked(new ReentrantLock(), new Counter()));
            }
            entry.lock().lock();
            try {
                entry.value().count++;
            } finally {
                entry.lock().unlock();
            }
        };
    }

    @Override
    public Worker worker(int index) {
        return Loads.batches(seed -> {
            long x = Loads.steps(seed, 1);
            increment.accept(keys.get((int) (((x >>> 32) * keys.size()) >>> 32)));
            return x;
        });
    }
}
