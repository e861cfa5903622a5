package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.latchkey.AsyncSection.Kind;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.observe.Names;
import java.lang.invoke.VarHandle;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A value that one section at a time can reach, where a section may span asynchronous calls. No thread ever waits for
 * it.
 *
 * <pre>{@code
 * AsyncMutex<List<String>> log = AsyncMutex.of(new ArrayList<>());
 * CompletableFuture<Boolean> added = log.withAsync(lines ->
 *         CompletableFuture.supplyAsync(() -> "fetched").thenApply(lines::add)); // held until that stage completes
 * CompletableFuture<Integer> count = log.with(List::size);                       // runs after it
 * }</pre>
 *
 * <p>Sections run in order of arrival, and all that one did happens-before the next. Without an executor, a section
 * runs on its caller if the mutex is free, and otherwise on the thread that ended the last one. So a call can return
 * late, having run the sections that were queued meanwhile; to keep them off a thread, give an executor. However many
 * there are, they need no more stack than one. The queue has no bound.
 *
 * <p>When a section ends, the mutex is released, then the section's future completes, and then the next section runs.
 * So <b>a dependent of the future must not block</b>, even with an executor. Where a section returns the future of
 * another mutex, its end is such a dependent, and runs the sections behind it; an executor for the outer mutex avoids
 * that. A throw, a null stage or a rejection by the executor fails that future alone.
 *
 * <p>Cancelling or completing the future before the section's turn, as {@link CompletableFuture#orTimeout orTimeout}
 * does, withdraws the section and frees its memory. Once the section has begun, that neither cancels its stage nor
 * frees the mutex before the stage completes. So a future that has timed out does not show that the work was left
 * undone. Cancelling a future that is derived from it withdraws nothing.
 *
 * <p><b>It is not reentrant: a section that waits for a later one never ends</b>, and nor does one whose stage never
 * completes. Nothing detects that, and since no thread waits, the diagnostics show nothing. A timeout on the stage
 * itself does free the mutex, but {@code orTimeout} stops no work, which may then still be using the value.
 *
 * <p>Where a thread has no stack or heap left to pass the turn on, the queued sections wait until the next call; if it
 * has no stack even to run a dependent of the stage that it completes, the mutex stays held. On a full heap a section
 * whose stage cannot be given a dependent ends at once, and a future that cannot be failed is never done.
 *
 * @param <T> the value's type
 * @since 1.2
 */
public final class AsyncMutex<T extends @Nullable Object> {
    static {
        Handles.initialize(lookup(), AsyncSection.class);
    }

    final SectionQueue queue = new SectionQueue();
    final @Nullable Executor executor;
    private volatile @Nullable String name;

    /** Plain: only the section whose turn it is uses it. */
    T value;

    private AsyncMutex(T value, @Nullable Executor executor) {
        this.value = value;
        this.executor = executor;
        VarHandle.releaseFence(); // Does for a racily published mutex what a final field would.
    }

    /** Puts {@code value} behind a mutex whose sections run on the threads that call it and that end its sections. */
    public static <T extends @Nullable Object> AsyncMutex<T> of(T value) {
        return new AsyncMutex<>(value, null);
    }

    /** Like {@code of(value).named(name)}, in one call, so that the value's type is inferred. */
    public static <T extends @Nullable Object> AsyncMutex<T> ofNamed(String name, T value) {
        return AsyncMutex.<T>of(value).named(name);
    }

    /**
     * Puts {@code value} behind a mutex whose sections all start on {@code executor}. That has to run or reject each:
     * if it drops one, as {@code DiscardPolicy} and {@code shutdownNow} do, the mutex stays held. After a {@code
     * shutdown} it rejects the sections that are still queued, so first wait for one more, such as {@code run(value ->
     * {})}.
     */
    public static <T extends @Nullable Object> AsyncMutex<T> of(T value, Executor executor) {
        return new AsyncMutex<>(value, requireNonNull(executor, "executor"));
    }

    /**
     * Gives the mutex a name for its {@code toString()}, and returns it.
     *
     * @throws IllegalArgumentException if the name is blank or has a control character
     */
    @CanIgnoreReturnValue
    public AsyncMutex<T> named(String name) {
        this.name = Names.require(name);
        return this;
    }

    /**
     * Applies {@code function} to the value in its turn, and holds the mutex until the stage that it returns completes.
     * The future then completes as that stage did. Its result should not be a mutable part of the value.
     */
    public <R extends @Nullable Object> CompletableFuture<R> withAsync(
            ThrowingFunction<? super T, ? extends CompletionStage<? extends R>, ?> function) {
        return new AsyncSection<>(this, Kind.ASYNC, function).submit();
    }

    /**
     * Applies {@code function} to the value in its turn, and holds the mutex only until that returns. <b>If it starts
     * asynchronous work on the value, use {@link #withAsync}.</b> Its result should not be a mutable part of the value.
     */
    public <R extends @Nullable Object> CompletableFuture<R> with(
            ThrowingFunction<? super T, ? extends R, ?> function) {
        return new AsyncSection<>(this, Kind.WITH, function).submit();
    }

    /** Like {@link #with}, without a result. */
    @SuppressWarnings("NullAway") // On JDK 17 it does not see that the type argument is nullable.
    public CompletableFuture<@Nullable Void> run(ThrowingConsumer<? super T, ?> action) {
        return with(new AsyncSection.WithoutResult<T>(requireNonNull(action, "action")));
    }

    /**
     * Replaces the value, in its turn, with what {@code function} makes of it, which is also the future's result. If it
     * throws, the value stays.
     */
    public CompletableFuture<T> update(ThrowingFunction<? super T, ? extends T, ?> function) {
        return new AsyncSection<>(this, Kind.UPDATE, function).submit();
    }

    /** Returns whether a section has been given its turn, and has not ended. */
    public boolean isLocked() {
        return queue.isHeld();
    }

    /** Returns how many sections wait for their turn. It takes constant time. */
    public int queueLength() {
        return queue.length;
    }

    /** Describes the mutex's state. It does not read the value. */
    @Override
    public String toString() {
        return Names.label("AsyncMutex", name) + "[" + (isLocked() ? "locked" : "unlocked") + ", " + queueLength()
                + " queued]";
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
