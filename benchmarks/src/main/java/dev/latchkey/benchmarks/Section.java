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
import org.openjdk.jmh.infra.Blackhole;

/** A critical section that increments a counter, under one way of locking. */
abstract class Section {
    long count;

    /** Locks, increments, burns {@code tokens} of CPU, and unlocks. */
    abstract void run(int tokens);

    final void body(int tokens) {
        count++;
        if (tokens > 0) {
            Blackhole.consumeCPU(tokens);
        }
    }

    static Section of(String subject) {
        return switch (subject) {
            case "synchronized" -> new Monitor();
            case "StampedLock" -> new Stamped();
            case "Mutex.guard" -> new Guarded(Mutex::of);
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
            others.forEach(other -> other.run(0));
        }
        return section;
    }

    private static final class Raw extends Section {
        private final Lock lock;

        Raw(Lock lock) {
            this.lock = lock;
        }

        @Override
        void run(int tokens) {
            Lock held = lock;
            held.lock();
            try {
                body(tokens);
            } finally {
                held.unlock();
            }
        }
    }

    private static final class Unlocked extends Section {
        @Override
        void run(int tokens) {
            body(tokens);
        }
    }

    /** For one thread, whose try cannot fail. */
    private static final class Tried extends Section {
        private final TryLock<Section> lock = TryLock.of(this);

        @Override
        void run(int tokens) {
            try (var guard = requireNonNull(lock.tryLock())) {
                guard.get().body(tokens);
            }
        }
    }

    /** For one thread, whose try cannot fail. */
    private static final class Optioned extends Section {
        private final OptionLock<Section> lock = OptionLock.of(this);

        @Override
        void run(int tokens) {
            try (var guard = requireNonNull(lock.tryGet())) {
                guard.get().body(tokens);
            }
        }
    }

    private static final class Monitor extends Section {
        private final Object monitor = new Object();

        @Override
        void run(int tokens) {
            synchronized (monitor) {
                body(tokens);
            }
        }
    }

    private static final class Stamped extends Section {
        private final StampedLock lock = new StampedLock();

        @Override
        void run(int tokens) {
            StampedLock held = lock;
            long stamp = held.writeLock();
            try {
                body(tokens);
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
        void run(int tokens) {
            try (var guard = mutex.lock()) {
                guard.get().body(tokens);
            }
        }
    }

    private static final class Lambda extends Section {
        private final Mutex<Section> mutex;

        Lambda(Function<Section, Mutex<Section>> factory) {
            mutex = factory.apply(this);
        }

        @Override
        void run(int tokens) {
            if (tokens == 0) {
                mutex.run(section -> section.body(0));
            } else {
                mutex.run(section -> section.body(tokens));
            }
        }
    }
}
