package dev.latchkey.benchmarks.loads;

import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.benchmarks.Subjects;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.BiConsumer;

/** One way to guard values, written as its users would. A cell is whatever that way keeps for each value. */
@SuppressWarnings({"unchecked", "SameNameButDifferent"}) // A cell is only ever given back to the way that made it.
abstract class Locking {
    interface Section<T> {
        long run(T value, long argument);
    }

    abstract Object guard(Object value);

    abstract <T> long write(Object cell, Section<T> section, long argument);

    <T> long read(Object cell, Section<T> section, long argument) {
        return write(cell, section, argument);
    }

    /** Holds both, taken in the order given. */
    <T> void writeBoth(Object first, Object second, BiConsumer<T, T> section) {
        throw new UnsupportedOperationException("This subject has no transfers");
    }

    static Locking of(String subject) {
        return switch (subject) {
            case "synchronized" -> new Monitors();
            case "StampedLock" -> new Stamps();
            case "Mutex" -> new Mutexes();
            case "Mutex.lockAll" -> new MutexesAtOnce();
            case "Mutex.named" -> new NamedMutexes();
            case "Mutex.padded" -> new PaddedMutexes();
            case "RwLock" -> new RwLocks();
            case "RwLock.optimistic" -> new OptimisticRwLocks();
            case "StampedLock.optimistic" -> new OptimisticStamps();
            default -> subject.endsWith("ReadWriteLock") ? new ReadWriteLocks(subject) : new Locks(subject);
        };
    }

    private static final class Monitors extends Locking {
        @Override
        Object guard(Object value) {
            return value;
        }

        @Override
        <T> long write(Object cell, Section<T> section, long argument) {
            synchronized (cell) {
                return section.run((T) cell, argument);
            }
        }

        @Override
        <T> void writeBoth(Object first, Object second, BiConsumer<T, T> section) {
            synchronized (first) {
                synchronized (second) {
                    section.accept((T) first, (T) second);
                }
            }
        }
    }

    private static class Mutexes extends Locking {
        @Override
        Object guard(Object value) {
            return Mutex.of(value);
        }

        @Override
        <T> long write(Object cell, Section<T> section, long argument) {
            try (var guard = ((Mutex<T>) cell).lock()) {
                return section.run(guard.get(), argument);
            }
        }

        @Override
        <T> void writeBoth(Object first, Object second, BiConsumer<T, T> section) {
            try (var one = ((Mutex<T>) first).lock();
                    var other = ((Mutex<T>) second).lock()) {
                section.accept(one.get(), other.get());
            }
        }
    }

    private static class RwLocks extends Locking {
        @Override
        Object guard(Object value) {
            return RwLock.of(value);
        }

        @Override
        <T> long write(Object cell, Section<T> section, long argument) {
            try (var guard = ((RwLock<T>) cell).write()) {
                return section.run(guard.get(), argument);
            }
        }

        @Override
        <T> long read(Object cell, Section<T> section, long argument) {
            try (var guard = ((RwLock<T>) cell).read()) {
                return section.run(guard.get(), argument);
            }
        }
    }

    private static long holding(Lock lock, Object value, Section<?> section, long argument) {
        lock.lock();
        try {
            return ((Section<Object>) section).run(value, argument);
        } finally {
            lock.unlock();
        }
    }

    private static final class Locks extends Locking {
        private record Cell(Lock lock, Object value) {}

        private final String subject;

        Locks(String subject) {
            this.subject = subject;
        }

        @Override
        Object guard(Object value) {
            return new Cell(Subjects.lock(subject), value);
        }

        @Override
        <T> long write(Object cell, Section<T> section, long argument) {
            return holding(((Cell) cell).lock, ((Cell) cell).value, section, argument);
        }

        @Override
        <T> void writeBoth(Object first, Object second, BiConsumer<T, T> section) {
            Cell one = (Cell) first;
            Cell other = (Cell) second;
            one.lock.lock();
            try {
                other.lock.lock();
                try {
                    section.accept((T) one.value, (T) other.value);
                } finally {
                    other.lock.unlock();
                }
            } finally {
                one.lock.unlock();
            }
        }
    }

    private static final class ReadWriteLocks extends Locking {
        private record Cell(Lock read, Lock write, Object value) {}

        private final String subject;

        ReadWriteLocks(String subject) {
            this.subject = subject;
        }

        @Override
        Object guard(Object value) {
            ReadWriteLock lock = Subjects.readWriteLock(subject);
            return new Cell(lock.readLock(), lock.writeLock(), value);
        }

        @Override
        <T> long write(Object cell, Section<T> section, long argument) {
            return holding(((Cell) cell).write, ((Cell) cell).value, section, argument);
        }

        @Override
        <T> long read(Object cell, Section<T> section, long argument) {
            return holding(((Cell) cell).read, ((Cell) cell).value, section, argument);
        }
    }

    private static class Stamps extends Locking {
        record Cell(StampedLock lock, Object value) {}

        @Override
        Object guard(Object value) {
            return new Cell(new StampedLock(), value);
        }

        @Override
        <T> long write(Object cell, Section<T> section, long argument) {
            StampedLock lock = ((Cell) cell).lock;
            long stamp = lock.writeLock();
            try {
                return section.run((T) ((Cell) cell).value, argument);
            } finally {
                lock.unlockWrite(stamp);
            }
        }

        @Override
        <T> long read(Object cell, Section<T> section, long argument) {
            StampedLock lock = ((Cell) cell).lock;
            long stamp = lock.readLock();
            try {
                return section.run((T) ((Cell) cell).value, argument);
            } finally {
                lock.unlockRead(stamp);
            }
        }

        @Override
        <T> void writeBoth(Object first, Object second, BiConsumer<T, T> section) {
            Cell one = (Cell) first;
            Cell other = (Cell) second;
            long outer = one.lock.writeLock();
            try {
                long inner = other.lock.writeLock();
                try {
                    section.accept((T) one.value, (T) other.value);
                } finally {
                    other.lock.unlockWrite(inner);
                }
            } finally {
                one.lock.unlockWrite(outer);
            }
        }
    }

    private static final class OptimisticRwLocks extends RwLocks {
        @Override
        <T> long read(Object cell, Section<T> section, long argument) {
            // A result that needs no box, as the peer's does not.
            return ((RwLock<T>) cell).withOptimisticRead(value -> section.run(value, argument) == argument)
                    ? argument
                    : 0;
        }
    }

    private static final class OptimisticStamps extends Stamps {
        @Override
        <T> long read(Object cell, Section<T> section, long argument) {
            StampedLock lock = ((Stamps.Cell) cell).lock;
            long stamp = lock.tryOptimisticRead();
            boolean same = section.run((T) ((Stamps.Cell) cell).value, argument) == argument;
            return lock.validate(stamp) ? (same ? argument : 0) : super.read(cell, section, argument);
        }
    }

    /** Naming a mutex makes its queue, so this also stands for one that was once contended. */
    private static final class NamedMutexes extends Mutexes {
        @Override
        Object guard(Object value) {
            return Mutex.of(value).named("benchmark");
        }
    }

    private static final class PaddedMutexes extends Mutexes {
        @Override
        Object guard(Object value) {
            return Mutex.padded(value);
        }
    }

    private static final class MutexesAtOnce extends Mutexes {
        @Override
        <T> void writeBoth(Object first, Object second, BiConsumer<T, T> section) {
            try (var held = Mutex.lockAll((Mutex<T>) first, (Mutex<T>) second)) {
                section.accept(held.get((Mutex<T>) first), held.get((Mutex<T>) second));
            }
        }
    }
}
