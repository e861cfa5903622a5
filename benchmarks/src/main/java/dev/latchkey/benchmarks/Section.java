package dev.latchkey.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.Mutex;
import dev.latchkey.OptionLock;
import dev.latchkey.TryLock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Function;

/** A critical section that increments a counter, under one way of locking. */
abstract class Section {
    long count;

    /** Locks, increments and unlocks. */
    abstract void run();

    final void body() {
        count++;
    }

    static Section of(String subject) {
        return switch (subject) {
            case "synchronized" -> new Monitor();
            case "StampedLock" -> new Stamped();
            case "Mutex.guard" -> new Guarded(Mutex::of);
            case "Mutex.nested" -> new Nested();
            case "Mutex.lambda" -> new Lambda(Mutex::of);
            case "Mutex.guard.mixed" -> afterOtherLocks(new Guarded(Mutex::of));
            case "Mutex.lambda.mixed" -> afterOtherLocks(new Lambda(Mutex::of));
            case "no lock" -> new Unlocked();
            case "Mutex.peaceful" -> new Guarded(Mutex::peaceful);
            case "Mutex.peaceful.mixed" -> afterOtherLocks(new Guarded(Mutex::peaceful));
            case "TryLock" -> new Tried();
            case "OptionLock" -> new Optioned();
            default -> new Raw(Subjects.lock(subject));
        };
    }

    /** Fills Mutex's type profiles with four kinds of lock, as a large program would. */
    private static Section afterOtherLocks(Section section) {
        List<Section> others = new ArrayList<>();
        for (String name : List.of("ParkingLock", "ReentrantParkingLock", "ReentrantLock", "StampedLock")) {
            others.add(new Guarded(value -> Mutex.of(value, Subjects.lock(name))));
            others.add(new Lambda(value -> Mutex.of(value, Subjects.lock(name))));
        }
        for (int i = 0; i < 50_000; i++) {
            others.forEach(other -> other.run());
        }
        return section;
    }

    private static final class Raw extends Section {
        private final Lock lock;

        Raw(Lock lock) {
            this.lock = lock;
        }

        @Override
        void run() {
            Lock held = lock;
            held.lock();
            try {
                body();
            } finally {
                held.unlock();
            }
        }
    }

    private static final class Unlocked extends Section {
        @Override
        void run() {
            body();
        }
    }

    /** For one thread, whose try cannot fail. */
    private static final class Tried extends Section {
        private final TryLock<Section> lock = TryLock.of(this);

        @Override
        void run() {
            try (var guard = requireNonNull(lock.tryLock())) {
                guard.get().body();
            }
        }
    }

    /** For one thread, whose try cannot fail. */
    private static final class Optioned extends Section {
        private final OptionLock<Section> lock = OptionLock.of(this);

        @Override
        void run() {
            try (var guard = requireNonNull(lock.tryGet())) {
                guard.get().body();
            }
        }
    }

    private static final class Monitor extends Section {
        private final Object monitor = new Object();

        @Override
        void run() {
            synchronized (monitor) {
                body();
            }
        }
    }

    private static final class Stamped extends Section {
        private final StampedLock lock = new StampedLock();

        @Override
        void run() {
            StampedLock held = lock;
            long stamp = held.writeLock();
            try {
                body();
            } finally {
                held.unlockWrite(stamp);
            }
        }
    }

    private static final class Guarded extends Section {
        private final Mutex<Section> mutex;

        Guarded(Function<Section, Mutex<Section>> factory) {
            mutex = factory.apply(this);
        }

        @Override
        void run() {
            try (var guard = mutex.lock()) {
                guard.get().body();
            }
        }
    }

    private static final class Lambda extends Section {
        private final Mutex<Section> mutex;

        Lambda(Function<Section, Mutex<Section>> factory) {
            mutex = factory.apply(this);
        }

        @Override
        void run() {
            mutex.run(Section::body);
        }
    }

    private static final class Nested extends Section {
        private final Mutex<Section> outer = Mutex.of(this);
        private final Mutex<Section> inner = Mutex.of(this);

        @Override
        void run() {
            try (var one = outer.lock();
                    var other = inner.lock()) {
                one.get().body();
                other.get().body();
            }
        }
    }
}
