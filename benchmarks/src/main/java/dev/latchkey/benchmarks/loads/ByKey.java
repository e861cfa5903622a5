package dev.latchkey.benchmarks.loads;

import com.google.common.util.concurrent.Striped;
import dev.latchkey.KeyedLock;
import dev.latchkey.benchmarks.paired.Load;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Locks one of 10,000 keys at random, and increments its counter. */
final class ByKey implements Load {
    private static final int KEYS = 10_000;

    private static final class Counted {
        final Lock lock = new ReentrantLock();
        int users;
    }

    private final List<String> keys =
            IntStream.range(0, KEYS).mapToObj(id -> "user-" + id).toList();
    private final long[] counts = new long[KEYS];
    private final BiConsumer<String, Runnable> locking;

    ByKey(String subject) {
        locking = switch (subject) {
            case "KeyedLock" -> keyed();
            case "Striped" -> striped();
            case "counted locks" -> counted();
            default -> throw new IllegalArgumentException("No way to lock by key is called " + subject);
        };
    }

    private static BiConsumer<String, Runnable> keyed() {
        KeyedLock<String> lock = KeyedLock.create();
        return (key, action) -> lock.run(key, action::run);
    }

    private static BiConsumer<String, Runnable> striped() {
        Striped<Lock> stripes = Striped.lock(256);
        return (key, action) -> holding(stripes.get(key), action);
    }

    private static BiConsumer<String, Runnable> counted() {
        ConcurrentHashMap<String, Counted> locks = new ConcurrentHashMap<>();
        return (key, action) -> {
            Counted entry = locks.compute(key, (same, old) -> {
                Counted used = old == null ? new Counted() : old;
                used.users++;
                return used;
            });
            try {
                holding(entry.lock, action);
            } finally {
                locks.computeIfPresent(key, (same, used) -> --used.users == 0 ? null : used);
            }
        };
    }

    private static void holding(Lock lock, Runnable action) {
        lock.lock();
        try {
            action.run();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public Worker worker(int index) {
        return Loads.batches(seed -> {
            long x = Loads.steps(seed, 1);
            int id = (int) (((x >>> 32) * KEYS) >>> 32);
            locking.accept(keys.get(id), () -> counts[id]++);
            return x;
        });
    }
}
