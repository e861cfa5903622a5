package dev.latchkey.thread;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Regions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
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
 * keeps its flag. A failure cancels nothing, not even the body's, unless the scope comes from a {@link #builder()} that
 * asks for it.
 *
 * <p>The block waits even when the stack or the heap is full, though with virtual threads a full heap can lose the
 * owner's interrupt. A timeout that falls while the heap is full may cancel nothing until a task or the body ends. A
 * failure that itself contains the body's exception is attached as a copy without it, so that no exception contains
 * itself.
 *
 * <p>Threads are platform threads unless a {@link ThreadFactory} is given, such as {@code
 * Thread.ofVirtual().factory()}. It is called on the thread that spawns, so it can carry that thread's context over.
 */
public final class Scope {
    /**
     * The settings of a scope. It is immutable: each method returns a new builder, and one can open any number of
     * scopes.
     *
     * <pre>{@code
     * String page = Scope.builder().timeout(Duration.ofSeconds(2)).cancelOnFailure().with(scope -> {
     *     Task<String> user = scope.fork(() -> "user");
     *     Task<String> news = scope.fork(() -> "news");
     *     return user.join() + news.join();
     * });
     * }</pre>
     *
     * <p>When a failure or the timeout has cancelled the scope, the block still waits for every task. It then throws
     * for what started the cancellation, even if the body caught that: the body's own exception, or a {@link
     * ScopeException} whose cause is the task's failure or a {@link TimeoutException}. Later failures are suppressed,
     * and joining a task that failed meanwhile throws with that same cause. If {@link Scope#cancel()} or an interrupt
     * came first, the scope ends as any other does.
     *
     * @since 1.1
     */
    public static final class Builder {
        private final ThreadFactory factory;
        private final long timeoutNanos;
        private final boolean cancelsOnFailure;

        private Builder(ThreadFactory factory, long timeoutNanos, boolean cancelsOnFailure) {
            this.factory = factory;
            this.timeoutNanos = timeoutNanos;
            this.cancelsOnFailure = cancelsOnFailure;
        }

        /** Takes the tasks' threads from {@code factory}. */
        @CheckReturnValue
        public Builder threads(ThreadFactory factory) {
            return new Builder(requireNonNull(factory, "factory"), timeoutNanos, cancelsOnFailure);
        }

        /**
         * Cancels the scope when {@code timeout} has passed since {@code run} or {@code with} was called, even while
         * the body is busy. The body itself is not interrupted, and so neither are the tasks of a scope that it opens.
         * With zero or less, the scope is cancelled from the start.
         */
        @CheckReturnValue
        public Builder timeout(Duration timeout) {
            return new Builder(factory, Deadline.nanos(timeout), cancelsOnFailure);
        }

        /** Cancels the scope at the first failure of a task or of the body. */
        @CheckReturnValue
        public Builder cancelOnFailure() {
            return new Builder(factory, timeoutNanos, true);
        }

        /** Runs {@code body} in a new scope, and waits for every task that is spawned in it. */
        public <X extends Throwable> void run(ThrowingConsumer<? super Scope, X> body) throws X {
            requireNonNull(body, "body");
            with(scope -> {
                body.accept(scope);
                return true;
            });
        }

        /** Like {@link #run}, and returns the body's result. */
        public <R extends @Nullable Object, X extends Throwable> R with(
                ThrowingFunction<? super Scope, ? extends R, X> body) throws X {
            requireNonNull(body, "body");
            Regions.checkWait("Scope"); // Now, since the wait at its end could not be refused.
            prepareForTheEnd();
            StackRoom.reserve(); // For that wait, and for cancelling.
            Scope scope = new Scope(this);
            Future<?> timer = scope.startTimer();
            try {
                INNERMOST.set(scope);
                return scope.<R, X>enclose(body);
            } finally {
                INNERMOST.set(scope.enclosing);
                if (timer != null) {
                    timer.cancel(false);
                }
            }
        }
    }

    static {
        Handles.initialize(lookup(), Regions.class, ThreadIds.class, StackRoom.class);
    }

    /** The innermost scope that the current thread owns. */
    private static final ThreadLocal<Scope> INNERMOST = new ThreadLocal<>();

    private final @Nullable Scope enclosing = INNERMOST.get();
    private final Builder settings;
    private final long deadline;
    private final Roster roster = new Roster();
    private final AtomicLong failures = new AtomicLong();

    /** Set before the tasks are interrupted. A task reads it as it begins, in case it was too new for that. */
    private final AtomicReference<@Nullable Cancellation> cancellation = new AtomicReference<>();

    private Scope(Builder settings) {
        this.settings = settings;
        this.deadline = Deadline.after(settings.timeoutNanos);
    }

    /**
     * Returns the default settings: platform threads, no timeout, and no cancelling on a failure.
     *
     * @since 1.1
     */
    @CheckReturnValue
    public static Builder builder() {
        return new Builder(Thread::new, Deadline.FOREVER, false);
    }

    /** Runs {@code body}, and waits for every task that is spawned in its scope. */
    public static <X extends Throwable> void run(ThrowingConsumer<? super Scope, X> body) throws X {
        run(Thread::new, body);
    }

    /** Like {@link #run(ThrowingConsumer)}, with threads from {@code factory}. */
    public static <X extends Throwable> void run(ThreadFactory factory, ThrowingConsumer<? super Scope, X> body)
            throws X {
        builder().threads(factory).run(body);
    }

    /** Runs {@code body}, waits for every task that is spawned in its scope, and returns the body's result. */
    public static <R extends @Nullable Object, X extends Throwable> R with(
            ThrowingFunction<? super Scope, ? extends R, X> body) throws X {
        return Scope.<R, X>with(Thread::new, body);
    }

    /** Like {@link #with(ThrowingFunction)}, with threads from {@code factory}. */
    public static <R extends @Nullable Object, X extends Throwable> R with(
            ThreadFactory factory, ThrowingFunction<? super Scope, ? extends R, X> body) throws X {
        return builder().threads(factory).<R, X>with(body);
    }

    /** Loads what waiting and reporting need, for which there may be no room by then. */
    private static void prepareForTheEnd() {
        ThreadIds.prepareForAnyThread();
        LateClasses.initialize(
                lookup(),
                Failures.Rehearsal.class,
                Roster.class,
                Joins.class,
                Pools.class,
                Interrupts.class,
                Scheduler.class,
                ForkJoinWorkerThread.class,
                LockSupport.class);
    }

    private @Nullable Future<?> startTimer() {
        if (deadline == Deadline.NEVER) {
            return null;
        }
        timeOutIfDue();
        LateClasses.initialize(lookup(), Timeouts.class);
        return Timeouts.schedule(this::timeOutIfDue, deadline);
    }

    private void timeOutIfDue() {
        if (cancellation.get() == null && Deadline.hasPassed(deadline)) {
            Cancellation reason = Cancellation.TIMED_OUT_ON_A_FULL_HEAP;
            try {
                reason = timeout();
            } finally {
                cancel(reason);
            }
        }
    }

    private Cancellation timeout() {
        return new Cancellation(
                new TimeoutException("The scope did not end within " + Duration.ofNanos(settings.timeoutNanos)), false);
    }

    private <R extends @Nullable Object, X extends Throwable> R enclose(
            ThrowingFunction<? super Scope, ? extends R, X> body) throws X {
        R result;
        try {
            result = body.apply(this);
        } catch (Throwable thrown) {
            try {
                if (thrown instanceof InterruptedException) {
                    cancelOwnScopes();
                } else {
                    failed(thrown, true);
                }
            } catch (Throwable cannotCancel) {
                // The body's exception wins, and the tasks have to be waited for all the same.
            }
            Failures.attach(end(thrown), thrown);
            throw thrown;
        }
        List<Throwable> unreported = end(null);
        if (!unreported.isEmpty()) {
            throw new ScopeException(unreported);
        }
        return result;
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
        cancel(Cancellation.REQUESTED);
    }

    private void cancel(Cancellation reason) {
        StackRoom.reserveForAFewCalls(); // Only the first call interrupts, so it must not stop halfway.
        if (cancellation.compareAndSet(null, reason)) {
            roster.interruptAll();
        }
    }

    /** Says how many tasks are running. */
    @Override
    public String toString() {
        return "Scope[" + (roster.hasEnded() ? "ended" : roster.countRunning() + " running") + "]";
    }

    private <T extends @Nullable Object> Task<T> start(ThrowingSupplier<T, Throwable> work) {
        Runner runner = new Runner();
        Thread thread = settings.factory.newThread(runner);
        if (thread == null) {
            throw new RejectedExecutionException("The scope's ThreadFactory returned null, so the task did not start");
        }
        if (thread.getState() != Thread.State.NEW) {
            throw new IllegalThreadStateException("The scope's ThreadFactory returned a thread that it had started");
        }
        Task<T> task = new Task<>(this, thread, work);
        task.member.task = task;
        boolean offered = false;
        try {
            if (!roster.add(task.member)) {
                throw new IllegalStateException("This scope has ended; spawn inside its block, or open another");
            }
            runner.task = task;
            offered = true;
            thread.start();
        } catch (Throwable notStarted) {
            runner.abandoned = true;
            if (!offered || runner.task != null) {
                task.member.task = null;
            }
            throw notStarted;
        }
        task.joinable = true;
        return task;
    }

    @Nullable
    Cancellation cancellation() {
        return cancellation.get();
    }

    /** Numbers the failures in the order in which they come. */
    long countFailure() {
        return failures.incrementAndGet();
    }

    void failed(Throwable failure, boolean byBody) {
        timeOutIfDue(); // The timer may be late.
        if (settings.cancelsOnFailure) {
            Cancellation reason = Cancellation.REQUESTED; // It will do if the heap is full.
            try {
                reason = new Cancellation(failure, byBody);
            } finally {
                cancel(reason);
            }
        }
    }

    /**
     * Waits for every thread. Throws if a task or the timeout has cancelled the scope, and otherwise returns the
     * failures that nobody has joined.
     */
    @SuppressWarnings("ReferenceEquality")
    private List<Throwable> end(@Nullable Throwable fromBody) {
        Roster.Member newest = roster.end();
        timeOutIfDue();
        List<Throwable> unreported = failures.get() > 0 ? Roster.failuresFrom(newest) : new ArrayList<>();
        Cancellation noted = cancellation.get();
        Cancellation reason = noted == Cancellation.TIMED_OUT_ON_A_FULL_HEAP ? timeout() : noted;
        if (reason != null && reason.cause() != null && !reason.byBody()) {
            if (fromBody != null) {
                unreported.add(Failures.keepingInterrupt(fromBody));
            }
            throw reason.toException(unreported);
        }
        return unreported;
    }

    /** All of them, since a task of the inner scope may be waiting for one of an outer. */
    static void cancelOwnScopes() {
        Error first = null;
        for (Scope scope = INNERMOST.get(); scope != null; scope = scope.enclosing) {
            try {
                scope.cancel();
            } catch (Throwable fromAnInterruptOrNoRoom) {
                first = first == null && fromAnInterruptOrNoRoom instanceof Error error ? error : first;
            }
        }
        if (first != null) {
            throw first; // A scope may be left uncancelled, so a join must not go on to wait.
        }
    }
}
