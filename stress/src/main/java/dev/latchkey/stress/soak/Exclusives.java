package dev.latchkey.stress.soak;

import dev.latchkey.Mutex;
import dev.latchkey.locks.RawLock;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.Condition;

/** Exclusive locks, through a {@link Mutex} and through their conditions. */
final class Exclusives implements Soak.Family {
    private record Subject(RawLock lock, Condition condition, Mutex<Tally> mutex) {}

    private final List<Subject> subjects;

    Exclusives(List<RawLock> locks) {
        subjects = locks.stream()
                .map(lock -> new Subject(lock, lock.newCondition(), Mutex.of(new Tally(), lock)))
                .toList();
    }

    @Override
    @SuppressWarnings("WaitNotInLoop")
    public void step(Random random) throws InterruptedException {
        // All threads stay on one lock for about 30 ms, so that they meet.
        Subject subject = subjects.get(Math.floorMod(System.nanoTime() >> 25, subjects.size()));
        Mutex<Tally> mutex = subject.mutex();
        Duration timeout = Soak.shortTimeout(random);
        int form = random.nextInt(6);
        try (var guard = form < 2
                ? mutex.lock()
                : form == 2
                        ? mutex.lockInterruptibly()
                        : form == 3
                                ? mutex.tryLock()
                                : form == 4 ? mutex.tryLock(timeout) : mutex.lockWhen(Tally::isEven, timeout)) {
            if (guard == null) {
                return;
            }
            Soak.require(form != 5 || guard.get().isEven(), "lockWhen returned with its predicate false");
            switch (random.nextInt(40)) {
                case 0 -> guard.unlocked(() -> Soak.misbehave(random));
                case 1 ->
                    Soak.require(
                            !guard.await(Tally::isEven, timeout) || guard.get().isEven(), "await was wrong");
                case 2 -> subject.condition().awaitNanos(timeout.toNanos());
                case 3 -> subject.condition().signalAll();
                default -> subject.condition().signal();
            }
            guard.get().write(random);
        }
    }

    @Override
    public void audit() throws InterruptedException {
        for (Subject subject : subjects) {
            Soak.require(subject.lock().tryLock(Duration.ZERO), subject.lock() + " did not end free");
            subject.mutex().unguarded().audit();
        }
    }
}
