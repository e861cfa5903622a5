package dev.latchkey.benchmarks;

import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.StampedLock;

/** Makes locks by name. */
public final class Subjects {
    /** Two ways into {@code whole}, of which the first keeps out the second. */
    record Pair(Object whole, Lock held, Lock wanted) {}

    private Subjects() {}

    static Pair pair(String name) {
        Lock lock = lock(name);
        return new Pair(lock, lock, lock);
    }

    public static Lock lock(String name) {
        return switch (name) {
            case "ParkingLock" -> new ParkingLock();
            case "ParkingLock.fair" -> new ParkingLock(true);
            case "ReentrantParkingLock" -> new ReentrantParkingLock();
            case "ReentrantLock" -> new ReentrantLock();
            case "ReentrantLock.fair" -> new ReentrantLock(true);
            case "StampedLock" -> new StampedLock().asWriteLock();
            default -> throw unknown(name);
        };
    }

    static IllegalArgumentException unknown(String name) {
        return new IllegalArgumentException("No subject is called " + name);
    }
}
