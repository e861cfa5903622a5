package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Lazy;
import dev.latchkey.Mutex;
import dev.latchkey.Once;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.LockKind;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.WaitGroup;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/**
 * A new event of one of the kinds that a thread can wait for.
 *
 * @param waiting returns once the event has come
 * @param bringing makes it come
 * @param releasing passes through the lock that the waiters have to take again, if they have one
 */
record Event(Agent.Step waiting, Agent.Step bringing, Runnable releasing) {
    Event(Agent.Step waiting, Agent.Step bringing) {
        this(waiting, bringing, () -> {});
    }

    /** Every kind, for one waiter. */
    static Map<String, Callable<Event>> all() {
        Map<String, Callable<Event>> all = shared(1);
        all.put("Parker", () -> {
            Parker parker = new Parker();
            return new Event(parker::park, parker.unparker()::unpark);
        });
        all.put("Task.join", () -> {
            CountDownLatch go = new CountDownLatch(1);
            return new Event(() -> Scope.run(scope -> scope.spawn(go::await).join()), go::countDown);
        });
        return all;
    }

    /** The kinds that several threads can wait for. */
    static Map<String, Callable<Event>> shared(int waiters) {
        Map<String, Callable<Event>> all = new LinkedHashMap<>();
        for (LockKind kind : List.of(
                LockKind.PARKING,
                LockKind.REENTRANT_PARKING,
                LockKind.PARKING_WRITE,
                LockKind.SPIN,
                LockKind.TICKET,
                LockKind.MCS,
                LockKind.BARGING_MCS)) {
            all.put("condition of " + kind, () -> condition(kind.create()));
        }
        all.put("lockWhen", () -> {
            Mutex<Boolean> mutex = Mutex.of(false);
            return new Event(
                    () -> {
                        try (var guard = mutex.lockWhen(ready -> ready)) {
                            assertThat(guard.get()).isTrue();
                        }
                    },
                    () -> mutex.update(ready -> true));
        });
        all.put("await", () -> {
            Mutex<Boolean> mutex = Mutex.of(false);
            return new Event(
                    () -> {
                        try (var guard = mutex.lock()) {
                            guard.await(ready -> ready);
                            assertThat(guard.get()).isTrue();
                        }
                    },
                    () -> mutex.update(ready -> true));
        });
        all.put("Once", () -> {
            Once<String> once = Once.empty();
            return new Event(() -> assertThat(once.await()).isEqualTo("set"), () -> once.set("set"));
        });
        all.put("Lazy", Event::lazy);
        all.put("WaitGroup", () -> {
            WaitGroup group = new WaitGroup();
            group.add(1);
            return new Event(group::await, group::done);
        });
        all.put("Barrier", () -> {
            Barrier barrier = new Barrier(waiters + 1);
            return new Event(barrier::await, barrier::await);
        });
        return all;
    }

    private static Event condition(Lock lock) {
        Condition condition = lock.newCondition();
        AtomicBoolean ready = new AtomicBoolean();
        return new Event(
                () -> {
                    lock.lock();
                    while (!ready.get()) {
                        condition.await();
                    }
                    lock.unlock();
                },
                () -> {
                    lock.lock();
                    ready.set(true);
                    condition.signalAll();
                    lock.unlock();
                },
                () -> Trials.pass(lock));
    }

    private static Event lazy() throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(1);
        CompletableFuture<String> value = new CompletableFuture<>();
        Lazy<String> lazy = Lazy.of(() -> {
            begun.countDown();
            return value.join();
        });
        Thread initializer = new Thread(lazy::get);
        initializer.setDaemon(true);
        initializer.start();
        begun.await();
        return new Event(() -> assertThat(lazy.get()).isEqualTo("set"), () -> value.complete("set"));
    }
}
