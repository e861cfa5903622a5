package dev.latchkey.benchmarks;

import dev.latchkey.RwLock;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/** A value under one way of read-write locking. */
interface SharedValue<T> {
    long read(ToLongFunction<T> reader);

    void write(Consumer<T> writer);

    static <T> SharedValue<T> of(String subject, T value) {
        return switch (subject) {
            case "RwLock" -> new Guarded<>(RwLock.of(value));
            case "StampedLock" -> new Stamped<>(new StampedLock(), value);

            default -> new Raw<>(Subjects.readWriteLock(subject), value);
        };
    }

    record Guarded<T>(RwLock<T> lock) implements SharedValue<T> {
        @Override
        public long read(ToLongFunction<T> reader) {
            try (var guard = lock.read()) {
                return reader.applyAsLong(guard.get());
            }
        }

        @Override
        public void write(Consumer<T> writer) {
            try (var guard = lock.write()) {
                writer.accept(guard.get());
            }
        }
    }

    record Raw<T>(ReadWriteLock lock, T value) implements SharedValue<T> {
        @Override
        public long read(ToLongFunction<T> reader) {
            Lock held = lock.readLock();
            held.lock();
            try {
                return reader.applyAsLong(value);
            } finally {
                held.unlock();
            }
        }

        @Override
        public void write(Consumer<T> writer) {
            Lock held = lock.writeLock();
            held.lock();
            try {
                writer.accept(value);
            } finally {
                held.unlock();
            }
        }
    }

    record Stamped<T>(StampedLock lock, T value) implements SharedValue<T> {
        @Override
        public long read(ToLongFunction<T> reader) {
            long stamp = lock.readLock();
            try {
                return reader.applyAsLong(value);
            } finally {
                lock.unlockRead(stamp);
            }
        }

        @Override
        public void write(Consumer<T> writer) {
            long stamp = lock.writeLock();
            try {
                writer.accept(value);
            } finally {
                lock.unlockWrite(stamp);
            }
        }
    }
}
