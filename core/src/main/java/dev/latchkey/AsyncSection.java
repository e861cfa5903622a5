package dev.latchkey;

import static dev.latchkey.SectionQueue.CLAIMED;
import static dev.latchkey.SectionQueue.ENDED;
import static dev.latchkey.SectionQueue.IN_STAGE;
import static dev.latchkey.SectionQueue.QUEUED;
import static dev.latchkey.SectionQueue.READY;
import static dev.latchkey.SectionQueue.WITHDRAWN;
import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.StackRoom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** One call on an {@link AsyncMutex}: how it runs, ends and passes the turn on. */
@SuppressWarnings("FutureReturnValueIgnored") // Those of its own handlers, which have no result.
final class AsyncSection<T extends @Nullable Object> extends SectionQueue.Node implements Runnable {
    /*
     * With its turn, a section goes through these steps: call the function, follow its stage, complete the future, and
     * give the next section its turn. SectionLoop starts that one.
     *
     * An executor may throw and run the task too, and a stage may throw and call back too. Whoever makes the section
     * CLAIMED has won that race.
     *
     * Making sure of the stack would double the cost of an uncontended section. So each step can be repeated instead. A
     * thread that overflows marks the section as stranded, and the next arrival goes on from there.
     *
     * The plain fields pass from thread to thread with the turn, by way of the queue, the executor or the stage.
     */

    enum Kind {
        WITH,
        UPDATE,
        ASYNC
    }

    @SuppressWarnings("rawtypes")
    private static final AtomicIntegerFieldUpdater<AsyncSection> STRANDED =
            AtomicIntegerFieldUpdater.newUpdater(AsyncSection.class, "stranded");

    static {
        Handles.initialize(
                lookup(),
                Kind.class,
                SectionLoop.class,
                StackRoom.class,
                CompletableFuture.class,
                WithoutResult.class,
                AsyncSection.Withdrawal.class,
                AsyncSection.Ending.class);
        new CompletableFuture<Boolean>().complete(true); // Links the call now, since linking allocates.
    }

    private final AsyncMutex<T> mutex;
    private final Kind kind;

    // What the next step needs: the function to call, the stage to follow, or the outcome to complete the future with.
    // Each is cleared after its step, since the queue keeps a section for some time.
    private @Nullable ThrowingFunction<? super T, ?, ?> function;
    private @Nullable CompletionStage<?> stage;
    private @Nullable Object result;
    private @Nullable Throwable failure;

    private volatile int stranded;

    AsyncSection(AsyncMutex<T> mutex, Kind kind, ThrowingFunction<? super T, ?, ?> function) {
        this.mutex = mutex;
        this.kind = kind;
        this.function = requireNonNull(function, "function");
    }

    /**
     * Starts it or queues it, and returns its future. If it throws, the function has returned or will never be called.
     */
    <R extends @Nullable Object> CompletableFuture<R> submit() {
        CompletableFuture<R> own = new CompletableFuture<>();
        future = own;
        if (mutex.executor != null) {
            StackRoom.reserve(); // What an executor does on an overflow cannot be repeated.
        }
        if (mutex.queue.tryAddFirst(this) || add(own)) {
            try {
                advance();
            } catch (StackOverflowError e) {
                function = null;
                future = null;
                if (stage == null) {
                    state = ENDED;
                }
                stranded = 1;
                throw e;
            }
        }
        return own;
    }

    private boolean add(CompletableFuture<?> own) {
        StackRoom.reserveForAFewCalls();
        if (mutex.queue.add(this)) {
            return true;
        }
        if (mutex.queue.head instanceof AsyncSection<?> current
                && current.stranded == 1
                && STRANDED.compareAndSet(current, 1, 0)) {
            try {
                SectionLoop.run(mutex, current);
            } catch (VirtualMachineError noRoom) {
                current.stranded = 1;
            }
        }
        try {
            own.handle(new Withdrawal());
        } catch (VirtualMachineError noRoom) {
            // If its future is done early, it stays queued, and is skipped in its turn.
        }
        return false;
    }

    void advanceOrStrand() {
        try {
            advance();
        } catch (VirtualMachineError noRoom) {
            stranded = 1;
        }
    }

    /** Takes the steps that are left, as far as this thread can. */
    private void advance() {
        Executor executor = mutex.executor;
        if (state == ENDED) {
            end();
        } else if (executor != null && state == READY) {
            handTo(executor);
        } else {
            callAndFollow();
        }
    }

    private void handTo(Executor executor) {
        StackRoom.reserveForAFewCalls();
        try {
            executor.execute(this);
        } catch (Throwable rejection) {
            if (move(READY, CLAIMED)) {
                function = null;
                failure = rejection;
                end();
            }
        }
    }

    /** The executor's task. */
    @Override
    public void run() {
        if (move(READY, CLAIMED)) {
            advanceOrStrand();
        }
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // The function of an update returns a T.
    private void callAndFollow() {
        ThrowingFunction<? super T, ?, ?> own = isFutureDone() ? null : function;
        function = null;
        try {
            if (own != null && kind == Kind.ASYNC) {
                stage = (CompletionStage<?>) own.apply(mutex.value);
                if (stage == null) {
                    throw new NullPointerException("The function of withAsync returned null");
                }
            } else if (own != null) {
                result = own.apply(mutex.value);
                if (kind == Kind.UPDATE) {
                    mutex.value = (T) result;
                }
            }
        } catch (Throwable thrown) {
            failure = thrown;
        }
        if (stage instanceof CompletableFuture<?> plain
                && plain.getClass() == CompletableFuture.class
                && plain.isDone()
                && !plain.isCompletedExceptionally()) {
            result = plain.join();
            stage = null;
        }
        if (stage == null) {
            end();
        } else {
            follow(stage);
        }
    }

    private void follow(CompletionStage<?> pending) {
        StackRoom.reserveForAFewCalls(); // A stage would swallow an overflow in its callback.
        stage = null;
        state = IN_STAGE;
        try {
            pending.handle(new Ending());
        } catch (Throwable cannotFollow) {
            if (move(IN_STAGE, CLAIMED)) {
                failure = cannotFollow;
                end();
            }
        }
    }

    private void end() {
        state = ENDED;
        completeFuture();
        if (mutex.queue.after(this) instanceof AsyncSection<?> next) {
            try {
                SectionLoop.run(mutex, next);
            } catch (VirtualMachineError noRoom) {
                next.stranded = 1;
            }
        }
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // The result has the future's type.
    private void completeFuture() {
        CompletableFuture<Object> own = (CompletableFuture<Object>) future;
        while (own != null) {
            try {
                if (failure == null) {
                    own.complete(result);
                } else {
                    own.completeExceptionally(failure);
                }
                break;
            } catch (StackOverflowError e) {
                throw e;
            } catch (OutOfMemoryError noRoom) {
                break; // The other sections must still run.
            } catch (Throwable fromAnExceptionsMessage) {
                // The dependent that asked for it has been dropped, and completing again runs those that are left.
            }
        }
        future = null;
        result = null;
        failure = null;
    }

    // Classes, since a lambda would be linked at its first use, when the stack may be nearly full.

    static final class WithoutResult<T extends @Nullable Object>
            implements ThrowingFunction<T, @Nullable Void, Throwable> {
        private final ThrowingConsumer<? super T, ?> action;

        WithoutResult(ThrowingConsumer<? super T, ?> action) {
            this.action = action;
        }

        @Override
        @SuppressWarnings("NullAway") // On JDK 17 it does not see that the type argument is nullable.
        public @Nullable Void apply(T value) throws Throwable {
            action.accept(value);
            return null;
        }
    }

    /** Runs when the section's stage completes. */
    private final class Ending implements BiFunction<@Nullable Object, @Nullable Throwable, Boolean> {
        @Override
        public Boolean apply(@Nullable Object value, @Nullable Throwable thrown) {
            if (move(IN_STAGE, CLAIMED)) {
                result = value;
                failure = thrown;
                state = ENDED;
                advanceOrStrand();
            }
            return true;
        }
    }

    /** Runs when the future of a section that was queued completes, by whatever means. */
    private final class Withdrawal implements BiFunction<@Nullable Object, @Nullable Throwable, Boolean> {
        @Override
        public Boolean apply(@Nullable Object value, @Nullable Throwable thrown) {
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
