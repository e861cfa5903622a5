package dev.latchkey.locks;

import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The calling thread's read holds that are not in {@link ReaderSlots}, by lock id. */
final class SpilledReads {
    /** One for all locks. Its value has only JDK types, so it keeps neither a lock nor this class loader alive. */
    private static final ThreadLocal<Map<Long, Integer>> HOLDS = new ThreadLocal<>();

    /** Spares waiters the thread-local if no read ever spills. Plain: a thread with holds has itself written true. */
    private static boolean used;

    private SpilledReads() {}

    /** A live view, which other threads may read. */
    static Map<Long, Integer> ofCurrentThread() {
        Map<Long, Integer> holds = used ? HOLDS.get() : null;
        return holds == null ? Collections.emptyMap() : holds;
    }

    static int holds(long lock) {
        Map<Long, Integer> holds = HOLDS.get();
        return holds == null ? 0 : holds.getOrDefault(lock, 0);
    }

    static void setHolds(long lock, int count) {
        Map<Long, Integer> holds = HOLDS.get();
        if (holds == null) {
            if (!used) {
                used = true;
            }
            holds = new ConcurrentHashMap<>(2);
            HOLDS.set(holds);
        }
        if (count > 0) {
            holds.put(lock, count);
        } else if (holds.remove(lock) != null && holds.isEmpty()) {
            HOLDS.set(null); // The map never shrinks.
        }
    }
}
