package dev.latchkey.hostile;

import dev.latchkey.internal.readwrite.ReadPlaces;
import dev.latchkey.internal.readwrite.ReadPlaces.Place;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.SpinReadWriteLock;
import dev.latchkey.locks.UpgradeableReadWriteLock;
import dev.latchkey.testing.LockKind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A new lock, seen from one mode.
 *
 * @param own the mode under test
 * @param rival a mode that conflicts with it
 * @param sole a mode that conflicts with every other
 * @param outer what the thread under test holds throughout, or null
 * @param steering runs an acquisition so that a read goes to the chosen place
 */
record Subject(Lock own, Lock rival, Lock sole, Lock outer, Consumer<Runnable> steering) {
    static Subject of(Lock lock) {
        return new Subject(lock, lock, lock, null, Runnable::run);
    }

    /** Takes {@code lock}, which is one of this subject's. */
    void take(Lock lock) {
        if (lock instanceof ParkingReadWriteLock.ReadLock) {
            steering.accept(lock::lock);
        } else {
            lock.lock();
        }
    }

    /** Whether another thread can hold the rival mode beside the outer hold. */
    boolean admitsRival() {
        return outer == null || (outer != sole && rival != sole);
    }

    static Map<String, Supplier<Subject>> exclusive(LockKind... kinds) {
        Map<String, Supplier<Subject>> all = new LinkedHashMap<>();
        for (LockKind kind : kinds) {
            all.put(kind.name(), () -> of(kind.create()));
            if (kind.is("reentrant")) {
                all.put(kind + " nested", () -> {
                    Lock lock = kind.create();
                    return new Subject(lock, lock, lock, lock, Runnable::run);
                });
            }
        }
        return all;
    }

    static Map<String, Supplier<Subject>> spinningReadWrite() {
        Map<String, Supplier<Subject>> all = new LinkedHashMap<>();
        for (String modes : List.of("read/write", "write/read", "write/write", "upgrade/write")) {
            all.put("spinning " + modes, () -> of(new SpinReadWriteLock(), modes, Runnable::run));
        }
        return all;
    }

    static Map<String, Supplier<Subject>> parkingReadWrite(boolean fair) {
        Map<String, Supplier<Subject>> all = new LinkedHashMap<>();
        for (String modes : List.of(
                "read/write",
                "read/write/read",
                "read/write/write",
                "read/write/upgrade",
                "write/read",
                "write/read/upgrade",
                "write/write",
                "write/write/write",
                "upgrade/write",
                "upgrade/upgrade",
                "upgrade/write/upgrade",
                "upgrade/write/write")) {
            for (Place place : modes.contains("read") ? List.of(Place.values()) : List.of(Place.SOLO)) {
                all.put((fair ? "fair " : "") + modes + " " + place, () -> {
                    ParkingReadWriteLock lock = new ParkingReadWriteLock(fair);
                    return of(lock, modes, read -> ReadPlaces.steer(ReadPlaces.of(lock), place, read));
                });
            }
        }
        return all;
    }

    /** {@code modes} is own/rival or own/rival/outer. */
    static Subject of(UpgradeableReadWriteLock lock, String modes, Consumer<Runnable> steering) {
        Map<String, Lock> views =
                Map.of("read", lock.readLock(), "write", lock.writeLock(), "upgrade", lock.upgradeLock());
        List<Lock> named = Stream.of(modes.split("/")).map(views::get).toList();
        return new Subject(
                named.get(0), named.get(1), lock.writeLock(), named.size() > 2 ? named.get(2) : null, steering);
    }
}
