package dev.latchkey.benchmarks.loads;

import dev.latchkey.benchmarks.paired.Load;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;

/** Shared parts of typical services, each behind one lock. */
final class Services {
    private Services() {}

    /** An access-ordered map of 1,000 entries, with 50 steps between look-ups. */
    static Load lruCache(Locking locking) {
        SkewedKeys keys = new SkewedKeys();
        Object cell = locking.guard(new LinkedHashMap<String, String>(2_048, 0.75f, true));
        Locking.Section<Map<String, String>> lookUp = (map, x) -> {
            String key = keys.at((int) x);
            if (map.putIfAbsent(key, key) == null && map.size() > 1_000) {
                map.remove(map.keySet().iterator().next());
            }
            return x;
        };
        return index -> Loads.batches(x -> Loads.steps(locking.write(cell, lookUp, x), 50));
    }

    /** Borrows from a stack, works for 1,000 steps, and gives back. */
    static Load objectPool(Locking locking) {
        Object cell = locking.guard(new ArrayDeque<Integer>());
        Locking.Section<Deque<Integer>> borrow = (idle, x) -> idle.isEmpty() ? 0 : idle.pop();
        Locking.Section<Deque<Integer>> giveBack = (idle, item) -> {
            idle.push((int) item);
            return item;
        };
        return index -> Loads.batches(x -> {
            long item = locking.write(cell, borrow, x);
            long result = Loads.steps(x, 1_000);
            locking.write(cell, giveBack, item);
            return result;
        });
    }

    /** A virtual thread leaves its carrier inside the section, as one that does I/O there would, and again after it. */
    @SuppressWarnings("ThreadPriorityCheck")
    static Load yieldingHolder(Locking locking) {
        Object cell = locking.guard(new long[1]);
        Locking.Section<long[]> section = (count, x) -> {
            Thread.yield();
            return ++count[0];
        };
        return index -> () -> {
            locking.write(cell, section, 0);
            Thread.yield();
            return 1;
        };
    }

    /** Appends a line to a buffer, which is hashed and emptied when full, with 200 steps between lines. */
    @SuppressWarnings("UnnecessaryStringBuilder")
    static Load logBuffer(Locking locking) {
        Object cell = locking.guard(new StringBuilder(8_192));
        Locking.Section<StringBuilder> append = (buffer, x) -> {
            buffer.append("request ").append(x).append(" served\n");
            if (buffer.length() < 8_192) {
                return x;
            }
            long digest = buffer.toString().hashCode();
            buffer.setLength(0);
            return (x + digest) | 1;
        };
        return index -> Loads.batches(x -> Loads.steps(locking.write(cell, append, x), 200));
    }
}
