package dev.latchkey.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.SpinReadWriteLock;
import dev.latchkey.locks.TicketLock;
import dev.latchkey.relax.Relax;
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

    /** A spinning lock's name may end in a slash and the name of a {@link Relax}. */
    public static Lock lock(String subject) {
        String[] parts = subject.split("/", 2);
        String name = parts[0];
        Relax relax = relax(parts.length == 1 ? "ADAPTIVE" : parts[1]);
        return switch (name) {
            case "SpinLock" -> new SpinLock(relax);
            case "SpinLock.padded" -> SpinLock.padded(relax);
            case "TicketLock" -> new TicketLock(relax);
            case "McsLock" -> new McsLock(relax);
            case "BargingMcsLock" -> new BargingMcsLock(relax);
            case "SpinReadWriteLock.write" -> new SpinReadWriteLock(relax).writeLock();
            case "ParkingLock.padded" -> ParkingLock.padded();
            case "ParkingLock" -> new ParkingLock();
            case "ParkingLock.fair" -> new ParkingLock(true);
            case "ReentrantParkingLock" -> new ReentrantParkingLock();
            case "ReentrantParkingLock.fair" -> new ReentrantParkingLock(true);
            case "ReentrantParkingLock.named" -> new ReentrantParkingLock().named("benchmark");
            case "ReentrantLock" -> new ReentrantLock();
            case "ReentrantLock.fair" -> new ReentrantLock(true);
            case "StampedLock" -> new StampedLock().asWriteLock();
            default -> throw unknown(name);
        };
    }

    public static ReadWriteLock readWriteLock(String name) {
        return switch (name) {
            case "ParkingReadWriteLock" -> new ParkingReadWriteLock();
            case "SpinReadWriteLock" -> new SpinReadWriteLock();
            case "ReentrantReadWriteLock" -> new ReentrantReadWriteLock();
            default -> throw unknown(name);
        };
    }

    private static Relax relax(String name) {
        try {
            return (Relax) requireNonNull(Relax.class.getField(name).get(null));
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("No Relax is called " + name, e);
        }
    }

    static IllegalArgumentException unknown(String name) {
        return new IllegalArgumentException("No subject is called " + name);
    }
}
