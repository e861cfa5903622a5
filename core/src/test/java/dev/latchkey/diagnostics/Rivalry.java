package dev.latchkey.diagnostics;

import dev.latchkey.KeyedLock;
import dev.latchkey.KeyedMutex;
import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.Lock;
import java.util.function.Function;

/** Each way in which a hold of a parking lock keeps another thread out. */
@SuppressWarnings({"MustBeClosedChecker", "ImmutableEnumChecker", "LockNotBeforeTry"})
enum Rivalry {
    MUTEX(name -> both(Mutex.of(0).named(name)::lock)),
    PADDED_MUTEX(name -> both(Mutex.padded(0).named(name)::lockInterruptibly)),
    MUTEX_OVER_A_LOCK(name -> both(Mutex.of(0, new ReentrantParkingLock()).named(name)::lock)),
    PARKING(name -> both(taking(new ParkingLock().named(name)))),
    FAIR(name -> both(taking(new ParkingLock(true).named(name)))),
    REENTRANT(name -> both(taking(new ReentrantParkingLock().named(name)))),
    KEY(name -> {
        KeyedLock<String> keys = KeyedLock.<String>create().named(name);
        return both(() -> keys.lock("key"));
    }),
    VALUE_OF_A_KEY(name -> {
        KeyedMutex<String, Integer> values =
                KeyedMutex.<String, Integer>of(key -> 0).named(name);
        return both(() -> values.lock("key"));
    }),
    SET_OF_MUTEXES(name -> {
        Mutex<Integer> mutex = Mutex.of(0).named(name);
        return new Sides(() -> Mutex.lockAll(Mutex.of(0), mutex), mutex::lock);
    }),
    WRITERS(name -> both(RwLock.of(0).named(name)::write)),
    UPGRADERS(name -> both(RwLock.of(0).named(name)::upgradeableRead)),
    WRITER_BEFORE_READERS(name -> {
        ParkingReadWriteLock lock = new ParkingReadWriteLock(true).named(name);
        return new Sides(taking(lock.writeLock()), taking(lock.readLock()));
    }),
    READER_BEFORE_WRITERS(name -> {
        RwLock<Integer> lock = RwLock.of(0).named(name);
        return new Sides(lock::read, lock::write);
    });

    /** Each takes the lock, and returns what releases it. */
    record Sides(Callable<AutoCloseable> holder, Callable<AutoCloseable> waiter) {}

    private final Function<String, Sides> factory;

    Rivalry(Function<String, Sides> factory) {
        this.factory = factory;
    }

    Sides on(String lockName) {
        return factory.apply(lockName);
    }

    static Callable<AutoCloseable> taking(Lock lock) {
        return () -> {
            lock.lock();
            return lock::unlock;
        };
    }

    static List<LockWait> waitsFor(String lockName) {
        return Waits.current().stream()
                .filter(wait -> wait.name().filter(lockName::equals).isPresent())
                .toList();
    }

    private static Sides both(Callable<AutoCloseable> take) {
        return new Sides(take, take);
    }
}
