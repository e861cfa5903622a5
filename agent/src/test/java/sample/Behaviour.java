package sample;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static sample.Steps.attempt;
import static sample.Steps.isFreeForOthers;
import static sample.Steps.lockAndUnlock;
import static sample.Steps.show;
import static sample.Steps.start;
import static sample.Steps.until;
import static sample.Steps.withoutHash;

import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import sample.inside.Makers;

/** Prints what locks do, which has to be the same under the agent. It is itself outside the included packages. */
@SuppressWarnings({"WaitNotInLoop", "JavaUtilDate"})
public final class Behaviour {
    private Behaviour() {}

    public static void main(String[] args) throws Exception {
        for (boolean fair : List.of(false, true)) {
            exclusive(Makers.lock(fair));
            readWrite(Makers.readWrite(fair));
            readerThatWantsToWrite(Makers.readWrite(fair));
            ownViews(Makers.readWrite(fair));
        }
        if (Runtime.version().feature() >= 21) {
            for (Lock lock : List.of(
                    Makers.lock(false),
                    Makers.lock(true),
                    Makers.readWrite(false).writeLock(),
                    Makers.readWrite(true).writeLock())) {
                show(
                        "overtook",
                        () -> virtual(() -> triesOnAFreeLockWithAWaiter(lock)).get());
            }
        }
        exclusive(new Makers.Subclass());
        ownViews(new ReentrantReadWriteLock());
        Makers.Subclass subclass = new Makers.Subclass();
        IntSupplier bound = subclass::getQueueLength;
        show("a subclass", () -> List.of(bound.getAsInt(), subclass.throughSuper(), subclass.isFair()));
        Object reference = Makers.constructor();
        show("one reference", () -> Makers.constructor().equals(reference));
        show("no lock", () -> ((ToDoubleFunction<ReentrantLock>) ReentrantLock::getQueueLength).applyAsDouble(null));
        show("condition", () -> withoutHash(Makers.lock(false).newCondition()));
        show("serial form", () -> {
            Object serializable = Makers.serializableConstructor();
            return ((SerializedLambda) call(serializable.getClass(), serializable, "writeReplace")).getImplClass();
        });
        show("manifest", () -> ClassLoader.getSystemResource("META-INF/MANIFEST.MF"));
    }

    private static void exclusive(ReentrantLock lock) throws Exception {
        show("free", () -> List.of(withoutHash(lock), lock.isFair(), lock.isLocked(), lock.hasQueuedThreads()));
        misuse(lock);
        lock.getClass().getMethod("lock").invoke(lock);
        show(
                "nested",
                () -> List.of(lock.tryLock(), lock.tryLock(0, HOURS), lock.getHoldCount(), isFreeForOthers(lock)));
        Thread waiter = start("waiter", () -> lockAndUnlock(lock));
        until(() -> lock.hasQueuedThread(waiter));
        IntSupplier bound = lock::getQueueLength;
        ToDoubleFunction<ReentrantLock> unbound = ReentrantLock::getQueueLength;
        BiPredicate<ReentrantLock, Thread> contains = ReentrantLock::hasQueuedThread;
        show("held", () -> List.of(withoutHash(lock), lock.isLocked(), lock.isHeldByCurrentThread()));
        show("queue", () -> List.of(lock.getQueueLength(), lock.hasQueuedThreads()));
        show("references", () -> List.of(bound.getAsInt(), unbound.applyAsDouble(lock), contains.test(lock, waiter)));
        show(
                "protected",
                () -> List.of(
                        call(ReentrantLock.class, lock, "getOwner") == Thread.currentThread(),
                        call(ReentrantLock.class, lock, "getQueuedThreads").equals(List.of(waiter))));
        attempt("no thread", () -> lock.hasQueuedThread(null));
        attempt("no condition", () -> lock.hasWaiters(null));
        attempt("another's condition", () -> lock.hasWaiters(Makers.lock(false).newCondition()));
        attempt("the JDK's condition", () -> lock.hasWaiters(new ReentrantLock().newCondition()));
        lock.unlock();
        lock.unlock();
        lock.unlock();
        waiter.join();
        conditions(
                lock,
                condition -> lock.hasWaiters(condition)
                        && lock.getWaitQueueLength(condition) == 1
                        && ((List<?>) call(ReentrantLock.class, lock, "getWaitingThreads", condition)).size() == 1);
    }

    /** The test gives virtual threads one carrier, so the waiter cannot run between the release and the try. */
    private static List<Boolean> triesOnAFreeLockWithAWaiter(Lock lock) throws Exception {
        List<Boolean> results = new ArrayList<>();
        for (Callable<Boolean> attempt : List.<Callable<Boolean>>of(lock::tryLock, () -> lock.tryLock(0, HOURS))) {
            lock.lock();
            CountDownLatch started = new CountDownLatch(1);
            Future<?> waiter = virtual(() -> {
                started.countDown();
                lockAndUnlock(lock);
                return null;
            });
            started.await();
            Thread.sleep(5); // It is then overdue.
            lock.unlock();
            boolean got = attempt.call();
            if (got) {
                lock.unlock();
            }
            results.add(got);
            waiter.get();
        }
        return results;
    }

    private static Future<?> virtual(Callable<?> work) throws Exception {
        FutureTask<?> task = new FutureTask<>(work);
        Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
        return task;
    }

    private static void misuse(Lock lock) {
        attempt("unlock", lock::unlock);
        attempt("no unit", () -> lock.tryLock(1, null));
        attempt("signal", () -> lock.newCondition().signal());
        attempt("await", () -> lock.newCondition().await());
        Thread.currentThread().interrupt();
        attempt("interrupted", lock::lockInterruptibly);
        Thread.currentThread().interrupt();
        attempt("interrupted try", () -> lock.tryLock(1, HOURS));
    }

    private static void conditions(Lock lock, Predicate<Condition> awaited) throws Exception {
        Condition condition = lock.newCondition();
        lock.lock();
        show(
                "timeouts",
                () -> List.of(
                        condition.await(1, MILLISECONDS),
                        condition.awaitNanos(1) > 0,
                        condition.awaitUntil(new Date(0))));
        lock.unlock();
        lateSignal(lock, condition);
        List<Steps.Action> waits = List.of(condition::await, condition::awaitUninterruptibly);
        List<Runnable> signals = List.of(condition::signal, condition::signalAll);
        for (int i = 0; i < waits.size(); i++) {
            Steps.Action wait = waits.get(i);
            Thread sleeper = start("sleeper", () -> {
                lock.lock();
                wait.run();
                lock.unlock();
            });
            until(() -> holding(lock, () -> awaited.test(condition)));
            lock.lock();
            signals.get(i).run();
            lock.unlock();
            sleeper.join();
        }
        interrupts(lock, condition, awaited);
    }

    private static void interrupts(Lock lock, Condition condition, Predicate<Condition> awaited) throws Exception {
        for (Steps.Action wait : List.<Steps.Action>of(
                condition::await,
                () -> condition.await(1, HOURS),
                () -> condition.awaitNanos(Long.MAX_VALUE),
                () -> condition.awaitUntil(new Date(Long.MAX_VALUE)))) {
            Thread sleeper = start("interrupted sleeper", () -> {
                lock.lock();
                attempt("its wait", wait);
                show("its flag", Thread::interrupted);
                lock.unlock();
            });
            until(() -> holding(lock, () -> awaited.test(condition)));
            sleeper.interrupt();
            sleeper.join();
        }
    }

    private static void lateSignal(Lock lock, Condition condition) throws Exception {
        lock.lock();
        Thread signaller = new Thread(() -> {
            lock.lock();
            condition.signal();
            for (long start = System.nanoTime(); System.nanoTime() - start < 30_000_000; ) {
                Thread.onSpinWait();
            }
            lock.unlock();
        });
        signaller.start();
        show("time left", () -> condition.awaitNanos(20_000_000) > 0);
        lock.unlock();
        signaller.join();
    }

    private static void readWrite(ReentrantReadWriteLock lock) throws Exception {
        var read = lock.readLock();
        var write = lock.writeLock();
        misuse(read);
        misuse(write);
        read.getClass().getMethod("lock").invoke(read);
        show(
                "read",
                () -> List.of(read.tryLock(), read.tryLock(0, HOURS), isFreeForOthers(read), isFreeForOthers(write)));
        show("state", () -> describe(lock));
        Thread writer = start("writer", () -> lockAndUnlock(write));
        until(() -> lock.hasQueuedThread(writer));
        BooleanSupplier bound = lock::hasQueuedThreads;
        show("queue", () -> List.of(lock.getQueueLength(), bound.getAsBoolean(), queued(lock)));
        read.unlock();
        read.unlock();
        read.unlock();
        writer.join();
        write.lock();
        show("write", () -> List.of(write.tryLock(), write.tryLock(0, HOURS), read.tryLock(), isFreeForOthers(read)));
        show("state", () -> describe(lock));
        show("owner", () -> call(ReentrantReadWriteLock.class, lock, "getOwner") == Thread.currentThread());
        write.unlock();
        write.unlock();
        write.unlock();
        show("downgraded", () -> describe(lock));
        read.unlock();
        conditions(write, condition -> lock.hasWaiters(condition) && lock.getWaitQueueLength(condition) == 1);
    }

    private static void readerThatWantsToWrite(ReentrantReadWriteLock lock) throws Exception {
        Lock write = lock.writeLock();
        lock.readLock().lock();
        long start = System.nanoTime();
        show(
                "in vain",
                () -> List.of(
                        write.tryLock(), write.tryLock(50, MILLISECONDS), System.nanoTime() - start >= 50_000_000));
        show("state", () -> describe(lock));
        lock.readLock().unlock();
        List<Steps.Action> waits = List.of(() -> write.tryLock(1, HOURS), write::lockInterruptibly, write::lock);
        for (Steps.Action wait : waits) {
            Thread reader = start("reader", () -> {
                lock.readLock().lock();
                try {
                    wait.run();
                } finally {
                    lock.readLock().unlock();
                }
            });
            until(() -> lock.hasQueuedThread(reader) || !reader.isAlive());
            show(
                    "waiting",
                    () -> List.of(lock.getQueueLength(), lock.hasQueuedThreads(), queued(lock), describe(lock)));
            reader.interrupt();
            reader.join(waits.indexOf(wait) == 2 ? 50 : 0); // The last one hangs.
            show("alive", reader::isAlive);
        }
    }

    private static void ownViews(ReentrantReadWriteLock lock) throws Exception {
        Views.Read read = new Views.Read(lock);
        Views.Write write = new Views.Write(lock);
        misuse(read);
        misuse(write);
        read.lock();
        show("own read", () -> List.of(isFreeForOthers(lock.writeLock()), isFreeForOthers(write), withoutHash(read)));
        lock.readLock().unlock();
        write.lock();
        show(
                "own write",
                () -> List.of(
                        isFreeForOthers(lock.readLock()),
                        isFreeForOthers(read),
                        withoutHash(write),
                        write.calls,
                        describe(lock)));
        write.unlock();
        conditions(write, lock::hasWaiters);
    }

    private static List<?> describe(ReentrantReadWriteLock lock) {
        return List.of(
                List.of(withoutHash(lock), withoutHash(lock.readLock()), withoutHash(lock.writeLock()), lock.isFair()),
                List.of(lock.getReadLockCount(), lock.getReadHoldCount(), lock.getWriteHoldCount()),
                List.of(lock.isWriteLocked(), lock.isWriteLockedByCurrentThread()),
                List.of(lock.writeLock().getHoldCount(), lock.writeLock().isHeldByCurrentThread()));
    }

    private static List<Integer> queued(ReentrantReadWriteLock lock) {
        return List.of("getQueuedThreads", "getQueuedReaderThreads", "getQueuedWriterThreads").stream()
                .map(query -> ((List<?>) call(ReentrantReadWriteLock.class, lock, query)).size())
                .toList();
    }

    private static boolean holding(Lock lock, BooleanSupplier question) {
        lock.lock();
        try {
            return question.getAsBoolean();
        } finally {
            lock.unlock();
        }
    }

    private static Object call(Class<?> type, Object lock, String name, Condition... arguments) {
        try {
            Method method = arguments.length == 0
                    ? type.getDeclaredMethod(name)
                    : type.getDeclaredMethod(name, Condition.class);
            method.setAccessible(true);
            return method.invoke(lock, (Object[]) arguments);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(name, e);
        }
    }
}
