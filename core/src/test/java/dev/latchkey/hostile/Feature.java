package dev.latchkey.hostile;

import dev.latchkey.AsyncMutex;
import dev.latchkey.KeyedMutex;
import dev.latchkey.Lazy;
import dev.latchkey.McsMutex;
import dev.latchkey.Mutex;
import dev.latchkey.MutexGuard;
import dev.latchkey.Once;
import dev.latchkey.RwLock;
import dev.latchkey.diagnostics.Deadlocks;
import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.WaitGroup;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Predicate;

/** One use of each feature. It needs only the JDK and the library, and loads nothing of the library's ahead of time. */
enum Feature {
    MUTEX,
    LOCK_WHEN,
    AWAIT,
    CONTENDED_MUTEX,
    CONTENDED_LOCK,
    CONTENDED_SPIN_LOCK,
    CONDITION,
    READ_AND_WRITE,
    CONTENDED_READ,
    LOCAL_NODE,
    KEYED_MUTEX,
    ASYNC_MUTEX,
    SCOPE,
    ONCE,
    LAZY,
    WAIT_GROUP,
    PARKER,
    BARRIER;

    interface Use {
        /** Can be called again after it has thrown. */
        void run() throws Exception;
    }

    private static final Duration BRIEF = Duration.ofMillis(2);

    /** Makes the objects, and returns what uses them. A use fails if an earlier one left a lock held. */
    @SuppressWarnings({"MustBeClosedChecker", "WaitNotInLoop"})
    Use prepare() throws InterruptedException {
        return switch (this) {
            case MUTEX -> {
                Mutex<Integer> mutex = Mutex.of(0);
                yield new Held(mutex::lock);
            }
            case LOCK_WHEN -> {
                Mutex<Integer> mutex = Mutex.of(0);
                Predicate<Integer> never = value -> false;
                yield () -> require(mutex.lockWhen(never, BRIEF) == null && !mutex.isLocked());
            }
            case AWAIT -> {
                MutexGuard<Integer> guard = Mutex.of(0).lock();
                Predicate<Integer> never = value -> false;
                yield () -> require(!guard.await(never, BRIEF) && guard.get() == 0);
            }
            case CONTENDED_MUTEX -> {
                Mutex<Integer> mutex = Mutex.of(0);
                elsewhere(mutex::lock);
                yield () -> require(mutex.tryLock(BRIEF) == null);
            }
            case CONTENDED_LOCK -> contended(new ReentrantParkingLock());
            case CONTENDED_SPIN_LOCK -> contended(new SpinLock());
            case CONDITION -> {
                Lock lock = new ParkingLock();
                Condition condition = lock.newCondition();
                lock.lock();
                yield () -> require(condition.awaitNanos(2_000_000) <= 0);
            }
            case READ_AND_WRITE -> {
                RwLock<Integer> lock = RwLock.of(0);
                Use read = new Held(lock::read);
                Use write = new Held(lock::write);
                boolean[] writing = {false};
                yield () -> {
                    if (!writing[0]) {
                        read.run();
                    }
                    writing[0] = true;
                    write.run();
                    writing[0] = false;
                };
            }
            case CONTENDED_READ -> {
                RwLock<Integer> lock = RwLock.of(0);
                elsewhere(lock::read);
                yield new Held(lock::read);
            }
            case LOCAL_NODE -> {
                McsMutex<Integer> mutex = McsMutex.of(0);
                McsMutex.LocalNode node = new McsMutex.LocalNode();
                ThrowingConsumer<Integer, RuntimeException> nothing = value -> {};
                yield () -> mutex.run(node, nothing);
            }
            case KEYED_MUTEX -> {
                KeyedMutex<String, Integer> values = KeyedMutex.of(key -> 0);
                Use lock = new Held(() -> values.lock("key"));
                yield () -> {
                    lock.run();
                    require(values.remove("key").isPresent());
                };
            }
            case ASYNC_MUTEX -> {
                AsyncMutex<Integer> mutex = AsyncMutex.of(0);
                CompletableFuture<Integer> stage = CompletableFuture.completedFuture(0);
                ThrowingFunction<Integer, CompletableFuture<Integer>, RuntimeException> section = value -> stage;
                ThrowingConsumer<Integer, RuntimeException> action = value -> {};
                yield () -> require(
                        mutex.withAsync(section).isDone() && mutex.run(action).isDone() && !mutex.isLocked());
            }
            case SCOPE -> {
                Scope.Builder builder = Scope.builder().timeout(Duration.ofDays(1));
                Callable<Boolean> work = () -> true;
                ThrowingConsumer<Scope, RuntimeException> body = scope -> scope.fork(work);
                yield () -> builder.run(body);
            }
            case ONCE -> {
                Once<String> once = Once.empty();
                yield () -> {
                    require(once.await(BRIEF).isPresent() || once.set("set"));
                };
            }
            case LAZY -> {
                Lazy<String> lazy = Lazy.of(() -> "set");
                yield () -> require(lazy.get().equals("set"));
            }
            case WAIT_GROUP -> {
                WaitGroup group = new WaitGroup();
                group.add(1);
                yield () -> require(!group.await(BRIEF));
            }
            case PARKER -> {
                Parker parker = new Parker();
                yield () -> require(!parker.park(BRIEF));
            }
            case BARRIER -> {
                Barrier barrier = new Barrier(1);
                yield () -> require(barrier.await());
            }
        };
    }

    /** Uses every feature on the calling thread. */
    public static void main(String[] args) throws Exception {
        for (Feature feature : values()) {
            feature.prepare().run();
        }
        NonBlocking.run(() -> {});
        Scope.run(scope -> require(scope.fork(() -> true).join()));
        require(Deadlocks.find().isEmpty());
        System.out.println("used");
    }

    /** Opens and closes a guard. A close that threw is repeated by the next use. */
    private static final class Held implements Use {
        private final Callable<AutoCloseable> opening;
        private AutoCloseable guard;

        Held(Callable<AutoCloseable> opening) {
            this.opening = opening;
        }

        @Override
        public void run() throws Exception {
            if (guard == null) {
                guard = opening.call();
            }
            guard.close();
            guard = null;
        }
    }

    private static Use contended(Lock lock) throws InterruptedException {
        elsewhere(lock::lock);
        return () -> require(!lock.tryLock(2, TimeUnit.MILLISECONDS));
    }

    private static void elsewhere(Runnable step) throws InterruptedException {
        Thread thread = new Thread(step);
        thread.start();
        thread.join();
    }

    private static void require(boolean expected) {
        if (!expected) {
            throw new AssertionError("The feature gave the wrong answer");
        }
    }
}
