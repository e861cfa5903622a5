package dev.latchkey.thread;

import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.observe.Regions;
import java.lang.ref.WeakReference;
import java.util.List;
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
    final WeakReference<Thread> weakThread;

    // Plain: written by the task's thread before done is, and read after that thread has been joined.
    private @Nullable T result;
    private @Nullable Throwable failure;

    volatile boolean started;
    private volatile boolean done;

    Task(Scope scope, Thread thread) {
        this.scope = scope;
        this.thread = thread;
        weakThread = new WeakReference<>(thread);
    }

    /**
     * Waits for the task's thread to end, and returns its result. An interrupt does not end the wait, and its flag is
     * kept; it cancels the scopes that the caller owns.
     *
     * @throws ScopeException if the task failed. The scope will not report that failure again.
     * @throws IllegalStateException if the task joins itself
     */
    @SuppressWarnings("NullAway") // Without a failure, result is the T that the work returned.
    public T join() {
        if (thread.equals(Thread.currentThread())) {
            throw new IllegalStateException("A task cannot join itself: " + thread + " would wait for ever");
        }
        if (Settings.CHECKS || thread.isAlive()) {
            Regions.checkWait("Task");
        }
        scope.awaitEnd(this);
        if (failure != null) {
            ScopeException exception = new ScopeException(List.of(failure));
            scope.reported(this);
            throw exception;
        }
        return result;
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

    @Nullable
    Throwable failure() {
        return failure;
    }

    void complete(@Nullable T result, @Nullable Throwable failure) {
        this.result = result;
        this.failure = failure;
        done = true;
    }
}
