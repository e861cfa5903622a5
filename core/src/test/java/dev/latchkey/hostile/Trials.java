package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;

/** Repeats an operation with an error at each of its points in turn, and checks the lock after each. */
final class Trials extends ConcurrentTest {
    enum Form {
        LOCK,
        INTERRUPTIBLE,
        TIMED,
        TRY
    }

    enum Holder {
        NONE,
        STAYS,
        LEAVES_DURING_SPIN,
        LEAVES_DURING_SLEEP
    }

    interface Trial {
        void run(Injection injection) throws Exception;
    }

    private final Set<String> faults = new LinkedHashSet<>();
    private Agent victim = agent();
    private Agent other = agent();
    private int injected;

    /** Prints how many places failed. Each was printed when it was found. */
    void report() {
        assertThat(injected).as("errors injected").isPositive();
        System.out.println(faults.size() + " faults");
    }

    void atEveryPoint(String name, Trial trial) {
        for (Injection.Kind kind : Injection.Kind.values()) {
            for (int n = 1; ; n++) {
                Injection injection = new Injection(kind, n);
                try {
                    victim.run(() -> trial.run(injection));
                } catch (AssertionError | RuntimeException e) {
                    if (faults.add(injection.site() == null ? name : injection.site())) {
                        System.out.println(name + ", " + kind + " at " + injection.site() + ": " + e);
                    }
                    victim = agent();
                    other = agent();
                }
                if (injection.site() == null) {
                    break;
                }
                injected++;
            }
        }
    }

    void locking(String name, Supplier<Subject> subjects) {
        for (Holder holder : subjects.get().admitsRival() ? List.of(Holder.values()) : List.of(Holder.NONE)) {
            for (Form form : Form.values()) {
                boolean ends = holder != Holder.STAYS || form == Form.TIMED || form == Form.TRY;
                if (ends && (form != Form.TRY || holder == Holder.NONE || holder == Holder.STAYS)) {
                    atEveryPoint(
                            name + " " + form + ", holder " + holder,
                            injection -> acquire(subjects.get(), form, holder, injection));
                }
            }
        }
        atEveryPoint(name + " unlock", injection -> release(subjects.get(), false, injection));
        atEveryPoint(name + " unlock with a waiter", injection -> release(subjects.get(), true, injection));
    }

    void uncontended(String name, Supplier<Subject> subjects) {
        atEveryPoint(name + " lock", injection -> acquire(subjects.get(), Form.LOCK, Holder.NONE, injection));
        atEveryPoint(name + " unlock", injection -> release(subjects.get(), false, injection));
    }

    private void acquire(Subject subject, Form form, Holder holder, Injection injection) {
        takeOuter(subject);
        Runnable holderLeaves = hold(subject, holder, injection);
        Lock own = subject.own();
        long nanos = holder == Holder.STAYS ? 1 : LIMIT.toNanos();
        boolean[] held = {false};
        Runnable attempt = () -> {
            boolean returned = injection.survives(() -> {
                switch (form) {
                    case LOCK -> own.lock();
                    case INTERRUPTIBLE -> own.lockInterruptibly();
                    case TIMED, TRY -> {
                        if (!(form == Form.TRY ? own.tryLock() : own.tryLock(nanos, TimeUnit.NANOSECONDS))) {
                            return;
                        }
                    }
                }
                held[0] = true;
            });
            check(!returned || held[0] == (holder != Holder.STAYS), "it gave the wrong answer");
        };
        if (own instanceof ParkingReadWriteLock.ReadLock) {
            subject.steering().accept(attempt);
        } else {
            attempt.run();
        }
        holderLeaves.run();
        if (held[0]) {
            checkHeld(subject.rival());
            own.unlock();
        }
        releaseOuter(subject);
        checkFree(subject);
    }

    /** Has the other thread take the rival mode, and returns what makes sure that it has left. */
    Runnable hold(Subject subject, Holder holder, Injection injection) {
        if (holder == Holder.NONE) {
            return () -> {};
        }
        other.run(() -> subject.take(subject.rival()));
        Runnable leave = once(subject.rival()::unlock);
        if (holder != Holder.STAYS) {
            injection.whenWaiting(holder == Holder.LEAVES_DURING_SLEEP, leave);
        }
        return leave;
    }

    /** Returns what runs {@code step} on the other thread, the first time that it is called. */
    Runnable once(Agent.Step step) {
        AtomicBoolean begun = new AtomicBoolean();
        return () -> {
            if (!begun.getAndSet(true)) {
                Agent.Pending<Void> pending = other.start(step);
                Fork.spinUntil(pending::isDone);
                pending.get();
            }
        };
    }

    private void release(Subject subject, boolean awaited, Injection injection) {
        takeOuter(subject);
        subject.take(subject.own());
        Agent.Pending<Void> waiter = awaited ? startWaiting(() -> pass(subject.rival())) : null;
        unlock(subject.own(), injection);
        releaseOuter(subject);
        if (waiter != null) {
            waiter.get();
        }
        checkFree(subject);
    }

    static void unlock(Lock lock, Injection injection) {
        boolean survived = injection.survives(lock::unlock);
        if (!survived) {
            tryUnlock(lock);
        }
        check(!injection.hitAnAllocation() || (survived && Settings.CONTENTION_FILE != null), "an unlock allocates");
    }

    void conditions(String name, Supplier<Subject> subjects) {
        for (boolean signalled : List.of(false, true)) {
            atEveryPoint(name + (signalled ? " await" : " await that times out"), injection -> {
                Subject subject = subjects.get();
                Lock lock = subject.own();
                Condition condition = lock.newCondition();
                lock.lock();
                if (signalled) {
                    injection.whenWaiting(true, once(() -> signal(lock, condition)));
                }
                injection.survives(() -> check(
                        condition.await(signalled ? LIMIT.toNanos() : 1, TimeUnit.NANOSECONDS) == signalled,
                        "it gave the wrong answer"));
                checkHeld(lock);
                lock.unlock();
                Agent.Pending<Void> next = startAwaiting(lock, condition);
                signal(lock, condition); // A waiter that was left behind would swallow this.
                next.get();
                checkFree(subject);
            });
        }
        for (boolean all : List.of(false, true)) {
            atEveryPoint(name + (all ? " signalAll" : " signal"), injection -> {
                Subject subject = subjects.get();
                Lock lock = subject.own();
                Condition condition = lock.newCondition();
                Agent.Pending<Void> waiter = startAwaiting(lock, condition);
                lock.lock();
                if (!injection.survives(all ? condition::signalAll : condition::signal)) {
                    condition.signal();
                }
                check(!waiter.isDone(), "the waiter returned without the lock");
                lock.unlock();
                waiter.get();
                checkFree(subject);
            });
        }
    }

    @SuppressWarnings("WaitNotInLoop") // It counts on exactly one signal.
    private Agent.Pending<Void> startAwaiting(Lock lock, Condition condition) {
        other.run(lock::lock);
        return startWaiting(() -> {
            condition.awaitUninterruptibly();
            lock.unlock();
        });
    }

    Agent.Pending<Void> startWaiting(Agent.Step step) {
        return Faults.startWaiting(other, step);
    }

    private static void signal(Lock lock, Condition condition) {
        lock.lock();
        condition.signal();
        lock.unlock();
    }

    private static void takeOuter(Subject subject) {
        if (subject.outer() != null) {
            subject.take(subject.outer());
        }
    }

    private static void releaseOuter(Subject subject) {
        check(subject.outer() == null || tryUnlock(subject.outer()), "the outer hold is gone");
    }

    void checkHeld(Lock rival) {
        check(!other.call(rival::tryLock), "another thread entered beside the holder");
    }

    /** Checks that nothing is held, and that the lock still excludes in both directions. */
    void checkFree(Subject subject) {
        check(other.call(subject.sole()::tryLock), "the lock stays held");
        check(!subject.own().tryLock(), "the thread entered beside another");
        check(!tryUnlock(subject.own()), "the thread released a hold that it should not have");
        other.run(subject.sole()::unlock);
        subject.take(subject.own());
        checkHeld(subject.sole());
        subject.own().unlock();
        other.run(() -> pass(subject.sole()));
    }

    static void pass(Lock lock) {
        lock.lock();
        lock.unlock();
    }

    private static boolean tryUnlock(Lock lock) {
        try {
            lock.unlock();
            return true;
        } catch (IllegalMonitorStateException notHeld) {
            return false;
        }
    }

    static void check(boolean holds, String fault) {
        if (!holds) {
            throw new AssertionError(fault);
        }
    }
}
