package dev.latchkey.thread;

import static java.util.Objects.requireNonNull;

import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.observe.Regions;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Threads that cannot outlive a block, on any JDK and with no preview flag.
 *
 * <pre>{@code
 * Mutex<List<String>> found = Mutex.of(new ArrayList<>());
 * Scope.run(scope -> {
 *     scope.spawn(() -> found.run(list -> list.add("left")));
 *     scope.spawn(() -> found.run(list -> list.add("right")));
 * }); // both threads have ended here, and their writes are visible
 * }</pre>
 *
 * <p>The block always waits for every task, also for those that tasks spawn, whatever fails. Failures that nobody
 * {@link Task#join() joined} then arrive in one {@link ScopeException}. If the body throws, its exception wins and
 * carries them as suppressed; should it be one that cannot, it becomes the first failure of a {@code ScopeException}.
 *
 * <p>{@link #cancel()} interrupts the tasks. So does an interrupt of the owner, the thread that runs the body, once
 * that joins a task, leaves the body or lets an {@link InterruptedException} out of it. The owner still waits, and
 * keeps its flag. A failure cancels nothing, not even the body's: if tasks would then wait for ever, cancel in a {@code
 * catch}.
 *
 * <p>Waiting allocates a little. If the heap is so full that this fails, the block ends with that error without having
 * waited.
 *
 * <p>Threads are platform threads unless a {@link ThreadFactory} is given, such as {@code
 * Thread.ofVirtual().factory()}.
 */
public final class Scope {
    private static final int LEAST_THREADS_TO_PRUNE = 32;
    private static final long STARTING_NAP_NANOS = 50_000;

    /** The innermost scope that the current thread owns. */
    private static final ThreadLocal<Scope> INNERMOST = new ThreadLocal<>();

    private final @Nullable Scope enclosing = INNERMOST.get();
    private final ThreadFactory factory;

    /** Guards the fields below. Nothing waits while holding it. */
    private final Object monitor = new Object();

    private final Set<Task<?>> running = new LinkedHashSet<>();
    private final Map<Task<?>, Throwable> unreported = new LinkedHashMap<>();

    /** Threads whose work is done, but which may not have ended. Weak, since only a thread that has ended can go. */
    private final Deque<WeakReference<Thread>> exiting = new ArrayDeque<>();

    private int pruneAt = LEAST_THREADS_TO_PRUNE;
    private boolean ended;

    /** Written under the monitor. A task reads it as it begins, in case it was too new to be interrupted. */
    private volatile boolean cancelled;

    private Scope(ThreadFactory factory) {
        this.factory = factory;
    }

    /** Runs {@code body}, and waits for every task that is spawned in its scope. */
    public static <X extends Throwable> void run(ThrowingConsumer<? super Scope, X> body) throws X {
        run(Thread::new, body);
    }

    /** Like {@link #run(ThrowingConsumer)}, with threads from {@code factory}. */
    public static <X extends Throwable> void run(ThreadFactory factory, ThrowingConsumer<? super Scope, X> body)
            throws X {
        requireNonNull(body, "body");
        with(factory, scope -> {
            body.accept(scope);
            return true;
        });
    }

    /** Runs {@code body}, waits for every task that is spawned in its scope, and returns the body's result. */
    public static <R extends @Nullable Object, X extends Throwable> R with(
            ThrowingFunction<? super Scope, ? extends R, X> body) throws X {
        return Scope.<R, X>with(Thread::new, body);
    }

    /** Like {@link #with(ThrowingFunction)}, with threads from {@code factory}. */
    public static <R extends @Nullable Object, X extends Throwable> R with(
            ThreadFactory factory, ThrowingFunction<? super Scope, ? extends R, X> body) throws X {
        requireNonNull(body, "body");
        Regions.checkWait("Scope"); // Now, since the wait at its end could not be refused.
        Scope scope = new Scope(requireNonNull(factory, "factory"));
        INNERMOST.set(scope);
        try {
            return scope.<R, X>enclose(body);
        } finally {
            INNERMOST.set(scope.enclosing);
        }
    }

    private <R extends @Nullable Object, X extends Throwable> R enclose(
            ThrowingFunction<? super Scope, ? extends R, X> body) throws X {
        R result;
        try {
            result = body.apply(this);
        } catch (Throwable thrown) {
            if (thrown instanceof InterruptedException) {
                cancelOwnScopes();
            }
            attach(end(), thrown);
            throw thrown;
        }
        List<Throwable> failures = end();
        if (!failures.isEmpty()) {
            throw new ScopeException(failures);
        }
        return result;
    }

    private static void attach(List<Throwable> failures, Throwable fromBody) {
        failures.removeIf(fromBody::equals);
        failures.forEach(fromBody::addSuppressed);
        if (!failures.isEmpty() && fromBody.getSuppressed().length == 0) {
            failures.add(0, fromBody);
            throw new ScopeException(failures);
        }
    }

    /**
     * Starts {@code action} on a new thread. Any thread may call this while the scope lasts. If the factory throws or
     * the thread cannot start, that exception comes out here, and the scope goes on without the task.
     *
     * @throws IllegalStateException if the scope has ended
     * @throws RejectedExecutionException if the factory returns null
     */
    @SuppressWarnings("NullAway") // On JDK 17 it does not see that the type argument is nullable.
    public Task<@Nullable Void> spawn(ThrowingRunnable<?> action) {
        requireNonNull(action, "action");
        return this.<@Nullable Void>start(() -> {
            action.run();
            return null;
        });
    }

    /** Like {@link #spawn}, for work with a result. */
    public <T extends @Nullable Object> Task<T> fork(Callable<? extends T> work) {
        requireNonNull(work, "work");
        return this.<T>start(work::call);
    }

    /**
     * Interrupts every task that is running, and every one that starts from now on. It does not wait. A task that lets
     * the {@link InterruptedException} out has failed like any other, so one that may be cancelled should catch it.
     */
    public void cancel() {
        synchronized (monitor) {
            if (!cancelled) {
                cancelled = true;
                running.forEach(task -> task.thread().interrupt());
            }
        }
    }

    /** Says how many tasks are running. */
    @Override
    public String toString() {
        synchronized (monitor) {
            return "Scope[" + (ended ? "ended" : running.size() + " running") + "]";
        }
    }

    private <T extends @Nullable Object> Task<T> start(ThrowingSupplier<T, Throwable> work) {
        Runner<T> runner = new Runner<>();
        Thread thread = factory.newThread(runner);
        if (thread == null) {
            throw new RejectedExecutionException("The scope's ThreadFactory returned null, so the task did not start");
        }
        if (thread.getState() != Thread.State.NEW) {
            throw new IllegalThreadStateException("The scope's ThreadFactory returned a thread that it had started");
        }
        Task<T> task = new Task<>(this, thread);
        try {
            synchronized (monitor) {
                if (ended) {
                    throw new IllegalStateException("This scope has ended; spawn inside its block, or open another");
                }
                running.add(task);
            }
            runner.job = new Job<>(task, work);
            thread.start();
        } catch (Throwable notStarted) {
            runner.job = null;
            synchronized (monitor) {
                running.remove(task);
            }
            throw notStarted;
        }
        task.started = true;
        return task;
    }

    private record Job<T extends @Nullable Object>(Task<T> task, ThrowingSupplier<T, Throwable> work) {}

    /** Lets go of its job when it runs, since a thread that has ended may keep its Runnable. */
    private final class Runner<T extends @Nullable Object> implements Runnable {
        /** Null unless the scope itself has started the thread. */
        volatile @Nullable Job<T> job;

        @Override
        public void run() {
            Job<T> mine = job;
            if (mine == null) {
                return;
            }
            job = null;
            if (cancelled) {
                Thread.currentThread().interrupt();
            }
            T result = null;
            Throwable failure = null;
            try {
                result = mine.work().get();
            } catch (Throwable t) {
                failure = t;
            }
            finish(mine.task(), result, failure);
        }
    }

    private <T extends @Nullable Object> void finish(Task<T> task, @Nullable T result, @Nullable Throwable failure) {
        synchronized (monitor) {
            if (!task.isDone()) {
                task.complete(result, failure);
            }
            // If memory runs out below, the task stays in the set, and the owner comes here again for it.
            if (running.contains(task)) {
                Throwable thrown = task.failure();
                if (thrown != null) {
                    unreported.put(task, thrown);
                }
                if (exiting.size() >= pruneAt) {
                    exiting.removeIf(reference -> !isAlive(reference.get()));
                    pruneAt = Math.max(LEAST_THREADS_TO_PRUNE, 2 * exiting.size());
                }
                exiting.add(task.weakThread);
            }
            running.remove(task);
        }
    }

    private static boolean isAlive(@Nullable Thread thread) {
        return thread != null && thread.isAlive();
    }

    void reported(Task<?> task) {
        synchronized (monitor) {
            unreported.remove(task);
        }
    }

    <T extends @Nullable Object> void awaitEnd(Task<T> task) {
        join(task.thread());
        Throwable neverRan = task.isDone()
                ? null
                : new IllegalStateException(task.thread() + " ended without running its task; check the ThreadFactory");
        finish(task, null, neverRan);
    }

    /** Waits for every thread, and returns the failures that nobody has joined. */
    private List<Throwable> end() {
        while (true) {
            Task<?> task;
            synchronized (monitor) {
                if (running.isEmpty()) {
                    ended = true;
                    break;
                }
                task = running.iterator().next();
            }
            if (task.started) {
                awaitEnd(task);
            } else {
                Scheduler.nap(
                        STARTING_NAP_NANOS); // Its spawner is inside Thread.start, and a join would return at once.
            }
        }
        for (WeakReference<Thread> reference : exiting) { // Every task is done, so nothing changes it any more.
            Thread thread = reference.get();
            if (thread != null) {
                join(thread);
            }
        }
        synchronized (monitor) {
            return new ArrayList<>(unreported.values());
        }
    }

    /** All of them, since a task of the inner scope may be waiting for one of an outer. */
    private static void cancelOwnScopes() {
        for (Scope scope = INNERMOST.get(); scope != null; scope = scope.enclosing) {
            scope.cancel();
        }
    }

    private static void join(Thread thread) {
        if (Pools.isWorker() && thread.isAlive()) {
            Pools.block(() -> joinPlainly(thread));
        } else {
            joinPlainly(thread);
        }
    }

    private static void joinPlainly(Thread thread) {
        boolean interrupted = Thread.interrupted();
        while (true) {
            if (interrupted) {
                cancelOwnScopes();
            }
            try {
                thread.join();
                break;
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
