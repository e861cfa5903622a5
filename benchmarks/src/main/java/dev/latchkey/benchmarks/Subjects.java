package dev.latchkey.benchmarks;

import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** Makes locks by name. */
public final class Subjects {
    /** Two ways into {@code whole}, of which the first keeps out the second. */
    record Pair(Object whole, Lock held, Lock wanted) {}

    private Subjects() {}

    static Pair pair(String name) {
        if (name.contains("ReadWriteLock")) {
            ReadWriteLock lock = readWriteLock(name.replaceFirst("\\.(reader|writer)$", ""));
            return name.endsWith(".reader")
                    ? new Pair(lock, lock.writeLock(), lock.readLock())
                    : new Pair(lock, lock.readLock(), lock.writeLock());
        }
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

    public static ReadWriteLock readWriteLock(String name) {
        return switch (name) {
            case "ParkingReadWriteLock" -> new ParkingReadWriteLock();
            case "ReentrantReadWriteLock" -> new ReentrantReadWriteLock();
            default -> throw unknown(name);
        };
    }

    static IllegalArgumentException unknown(String name) {
        return new IllegalArgumentException("No subject is called " + name);
    }
}
