package dev.latchkey.thread;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Regions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Work that runs on a thread of its own inside a {@link Scope}.
 *
 * <pre>{@code
 * int sum = Scope.with(scope -> {
 *     Task<Integer> half = scope.fork(() -> 21);
 *     return half.join() + 21;
 * });
 * }</pre>
 *
 * @param <T> the result's type
 */
public final class Task<T extends @Nullable Object> {
    private final Scope scope;
    private final Thread thread;

    /** Made by the spawner, since a new platform thread's first allocation costs half as much as starting it. */
    final Roster.Member member;

    /** Plain: set before the thread starts, which alone reads and clears it. */
    private @Nullable ThrowingSupplier<T, Throwable> work;

    // Plain: written before done is, and read after it.
    private @Nullable T result;
    private @Nullable Throwable failure;

    /** What had cancelled the scope when the task failed. */
    private volatile @Nullable Cancellation failedUnder;

    /** Whether a join may be trusted: the thread's start has returned, or the thread has given the task up. */
    volatile boolean joinable;

    private volatile boolean done;

    Task(Scope scope, Thread thread, ThrowingSupplier<T, Throwable> work) {
        this.scope = scope;
        this.thread = thread;
        this.work = work;
        member = new Roster.Member(thread);
    }

    /**
     * Waits for the task's thread to end, and returns its result. An interrupt does not end the wait, and its flag is
     * kept; it cancels the scopes that the caller owns.
     *
     * @throws ScopeException if the task failed. The scope will not report that failure again, unless a failure or a
     *     timeout has cancelled it; see {@link Scope.Builder}.
     * @throws IllegalStateException if the task joins itself
     */
    @SuppressWarnings("NullAway") // Without a failure, result is the T that the work returned.
    public T join() {
        refuseSelf();
        if (Settings.CHECKS || thread.isAlive()) {
            Regions.checkWait("Task");
        }
        awaitEnd();
        if (failure == null) {
            return result;
        }
        Cancellation reason = failedUnder;
        if (reason != null && reason.cause() != null) {
            throw reason.toException(List.of(failure));
        }
        ScopeException exception = new ScopeException(List.of(failure));
        member.failure = null;
        throw exception;
    }

    /**
     * Waits up to {@code timeout} for the task's thread to end, and returns whether it has. It neither reports a
     * failure nor cancels anything, even when it is interrupted. Zero or less only looks.
     *
     * <pre>{@code
     * Scope.run(scope -> {
     *     Task<Integer> slow = scope.fork(() -> 42);
     *     System.out.println(slow.await(Duration.ofMillis(50)) ? slow.join() : "not yet");
     * });
     * }</pre>
     *
     * @throws IllegalStateException if the task awaits itself
     * @since 1.1
     */
    @CheckReturnValue
    public boolean await(Duration timeout) throws InterruptedException {
        long deadline = Deadline.after(timeout);
        refuseSelf();
        if (Settings.CHECKS || thread.isAlive()) {
            Regions.checkWait("Task", deadline);
        }
        Interrupts.throwIfInterrupted();
        while (thread.isAlive() && !Deadline.hasPassed(deadline)) {
            Pools.block(() -> {
                try {
                    TimeUnit.NANOSECONDS.timedJoin(thread, Deadline.remainingNanos(deadline));
                } catch (InterruptedException e) {
                    throw Throwables.rethrow(e);
                }
            });
        }
        boolean ended = !thread.isAlive();
        Interrupts.throwIfInterrupted(); // A join that is interrupted may return if the thread ends too.
        return ended;
    }

    private void refuseSelf() {
        if (thread == Thread.currentThread()) {
            throw new IllegalStateException("A task cannot join itself: " + thread + " would wait for ever");
        }
    }

    /** Returns whether the work has returned or thrown. */
    public boolean isDone() {
        return done;
    }

    /** Returns the task's thread. */
    public Thread thread() {
        return thread;
    }

    /** Says whether the task is done. */
    @Override
    public String toString() {
        return "Task[" + (!done ? "running" : failure == null ? "succeeded" : "failed") + "]";
    }

    void run() {
        ThrowingSupplier<T, Throwable> mine = requireNonNull(work);
        work = null;
        if (scope.cancellation() != null) {
            thread.interrupt();
        }
        try {
            result = mine.get();
        } catch (Throwable t) {
            fail(t);
            return;
        }
        done = true;
        member.task = null;
    }

    /** Records the failure before it cancels anything, which may run out of memory. */
    private void fail(Throwable thrown) {
        failure = thrown;
        member.failureNumber = scope.countFailure();
        member.failure = thrown;
        member.task = null;
        try {
            scope.failed(thrown, false);
            failedUnder = scope.cancellation();
        } finally {
            done = true; // Only now, so that whoever sees it finds the scope cancelled.
        }
    }

    void awaitEnd() {
        Joins.join(thread);
        if (!done) {
            synchronized (member) { // Several threads may find this at once.
                if (!done) {
                    fail(new IllegalStateException(
                            thread + " ended without running its task; check the ThreadFactory"));
                }
            }
        }
    }
}
