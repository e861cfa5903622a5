package dev.latchkey;

import static dev.latchkey.SectionQueue.ENDED;
import static dev.latchkey.SectionQueue.IN_STAGE;
import static dev.latchkey.SectionQueue.QUEUED;
import static dev.latchkey.SectionQueue.READY;
import static dev.latchkey.SectionQueue.RUNNING;
import static dev.latchkey.SectionQueue.WITHDRAWN;
import static java.util.Objects.requireNonNull;

import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.StackRoom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** One call on an {@link AsyncMutex}: how it runs, ends and passes the turn on. */
@SuppressWarnings("FutureReturnValueIgnored") // Those of its own handlers, which have no result.
final class AsyncSection<T extends @Nullable Object> extends SectionQueue.Node implements Runnable {
    /*
     * The thread that gives a section its turn drives it: it starts it, and if the section ends on that same thread before
     * the start returns, goes on to the next in a loop. So neither a stage that is complete already nor an executor that
     * runs tasks on their caller makes the stack grow. A section that ends anywhere else makes that thread the driver.
     *
     * Only the thread that moves a section to RUNNING may end it. That settles the race with an executor that throws and
     * runs the task too, and with a stage that throws and calls back too.
     *
     * The plain fields pass from thread to thread with the turn, by way of the queue, the executor or the stage.
     */

    enum Kind {
        WITH,
        UPDATE,
        ASYNC
    }

    static {
        Handles.initialize(
                Kind.class,
                StackRoom.class,
                CompletableFuture.class,
                AsyncSection.Withdrawal.class,
                AsyncSection.Ending.class);
        new CompletableFuture<Boolean>().complete(true); // Links the call now, since linking allocates.
    }

    private final AsyncMutex<T> mutex;
    private final Kind kind;

    /** Null once it is not needed, since the queue keeps a section for some time after that. */
    private @Nullable ThrowingFunction<? super T, ?, ?> function;

    /** Set while a thread starts it. Another may read a stale value, but never its own thread, which is all that it asks. */
    private @Nullable Thread driver;

    /** Only the driver uses it. */
    private boolean endedOnDriver;

    AsyncSection(AsyncMutex<T> mutex, Kind kind, ThrowingFunction<? super T, ?, ?> function) {
        this.mutex = mutex;
        this.kind = kind;
        this.function = requireNonNull(function, "function");
    }

    /** Starts it or queues it, and returns its future. If it throws, it has done neither. */
    <R extends @Nullable Object> CompletableFuture<R> submit() {
        CompletableFuture<R> own = new CompletableFuture<>();
        future = own;
        StackRoom.reserveForAFewCalls();
        if (mutex.queue.add(this)) {
            drive(this);
        } else {
            try {
                own.handle(new Withdrawal());
            } catch (VirtualMachineError noRoom) {
                // If its future is done early, it stays queued, and is skipped in its turn.
            }
        }
        return own;
    }

    private static void drive(@Nullable AsyncSection<?> first) {
        for (AsyncSection<?> at = first; at != null && at.start(); ) {
            at = at.passTurnOn();
        }
    }

    private @Nullable AsyncSection<?> passTurnOn() {
        return (AsyncSection<?>) mutex.queue.after(this);
    }

    /** Returns whether the section has ended, on this thread. */
    private boolean start() {
        Executor executor = mutex.executor;
        driver = Thread.currentThread();
        try {
            if (executor == null) {
                run();
            } else {
                executor.execute(this);
            }
        } catch (Throwable rejection) {
            if (move(READY, RUNNING)) {
                end(null, rejection);
            }
        }
        driver = null;
        return endedOnDriver;
    }

    /** Calls the function, unless the future is done already. */
    @Override
    @SuppressWarnings({"unchecked", "NullAway"}) // The function of an update returns a T.
    public void run() {
        if (!move(READY, RUNNING)) {
            return;
        }
        Object result = null;
        Throwable failure = null;
        try {
            if (!isFutureDone()) {
                result = requireNonNull(function).apply(mutex.value);
                if (kind == Kind.ASYNC) {
                    endWith((CompletionStage<?>) requireNonNull(result, "The function of withAsync returned null"));
                    return;
                }
                if (kind == Kind.UPDATE) {
                    mutex.value = (T) result;
                }
            }
        } catch (Throwable thrown) {
            failure = thrown;
        }
        end(result, failure);
    }

    private void endWith(CompletionStage<?> stage) {
        Ending ending = new Ending();
        state = IN_STAGE;
        try {
            stage.handle(ending);
        } catch (Throwable cannotFollow) {
            ending.apply(null, cannotFollow);
        }
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // The result has the future's type.
    private void end(@Nullable Object result, @Nullable Throwable failure) {
        CompletableFuture<Object> own = (CompletableFuture<Object>) future;
        function = null;
        state = ENDED;
        try {
            if (failure == null) {
                own.complete(result);
            } else {
                own.completeExceptionally(failure);
            }
        } catch (Throwable noRoom) {
            // The other sections must still run.
        }
        future = null;
        if (driver == Thread.currentThread()) {
            endedOnDriver = true;
        } else {
            drive(passTurnOn());
        }
    }

    // Classes, since a lambda would be linked at its first use, when the stack may be nearly full.

    /** Runs when the section's stage completes. */
    private final class Ending implements BiFunction<@Nullable Object, @Nullable Throwable, Boolean> {
        @Override
        public Boolean apply(@Nullable Object result, @Nullable Throwable failure) {
            if (move(IN_STAGE, RUNNING)) {
                end(result, failure);
            }
            return true;
        }
    }

    /** Runs when the future of a section that was queued completes, by whatever means. */
    private final class Withdrawal implements BiFunction<@Nullable Object, @Nullable Throwable, Boolean> {
        @Override
        public Boolean apply(@Nullable Object result, @Nullable Throwable failure) {
            if (state == QUEUED) {
                StackRoom.reserveForAFewCalls();
                if (move(QUEUED, WITHDRAWN)) {
                    function = null;
                    future = null;
                    mutex.queue.withdrawn();
                }
            }
            return true;
        }
    }
}
