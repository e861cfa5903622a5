package dev.latchkey.locks;

import java.util.HashMap;
import java.util.Map;

/** The calling thread's read holds that are not in {@link ReaderSlots}, by lock id. */
final class SpilledReads {
    /** One for all locks. Its value has only JDK types, so it keeps neither a lock nor this class loader alive. */
    private static final ThreadLocal<Map<Long, Integer>> HOLDS = new ThreadLocal<>();

    private SpilledReads() {}

    static int holds(long lock) {
        Map<Long, Integer> holds = HOLDS.get();
        return holds == null ? 0 : holds.getOrDefault(lock, 0);
    }

    static void setHolds(long lock, int count) {
        Map<Long, Integer> holds = HOLDS.get();
        if (holds == null) {
            holds = new HashMap<>(4);
            HOLDS.set(holds);
        }
        if (count > 0) {
            holds.put(lock, count);
        } else if (holds.remove(lock) != null && holds.isEmpty()) {
            HOLDS.set(null); // A HashMap never shrinks.
        }
    }
}
