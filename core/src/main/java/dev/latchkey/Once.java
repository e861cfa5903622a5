package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.event.EventQueue;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.spin.Attempts;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.RawLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.relax.Relax;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A value that is set at most once, and that threads can wait for.
 *
 * <pre>{@code
 * Once<String> config = Once.empty();
 * String value = config.getOrInit(() -> "loaded by whoever came first");
 * }</pre>
 *
 * <p>One initializer runs at a time, and other callers wait for it, ignoring interrupts. If it throws, its caller gets
 * the exception and the next caller tries again. If it asks for its own result, {@link IllegalStateException}. Null is
 * refused, and leaves the cell empty. What was written before the value was set is visible to whoever gets it.
 *
 * <p>A worker of a {@code ForkJoinPool} that joins a task, as a parallel stream does, may run other tasks meanwhile. If
 * an initializer joins in that way and such a task asks for the value, that too counts as asking for its own result.
 * Initialize it before the parallel work, or give the initializer a pool of its own.
 *
 * @param <T> the value's type
 */
public final class Once<T> {
    private final RawLock initializing;

    /** Null unless the waiters spin. */
    private final @Nullable Relax relax;

    private final EventQueue waiters = new EventQueue();

    /** Null until it is set. */
    private volatile @Nullable T value;

    Once(@Nullable T value) {
        this(value, null);
    }

    private Once(@Nullable T value, @Nullable Relax relax) {
        this.value = value;
        this.relax = relax;
        this.initializing = relax == null ? new ParkingLock() : new SpinLock(relax);
    }

    /** Creates a cell with no value. */
    public static <T> Once<T> empty() {
        return new Once<T>(null);
    }

    /**
     * Creates a cell with no value, whose waiters wait by {@code relax} alone, so that setting it never calls into the
     * scheduler.
     *
     * <pre>{@code
     * Once<String> ready = Once.spinning(Relax.SPIN);
     * }</pre>
     *
     * @since 1.1
     */
    public static <T> Once<T> spinning(Relax relax) {
        return new Once<T>(null, requireNonNull(relax, "relax"));
    }

    /** Returns the value if it is set. It never waits. */
    public Optional<T> get() {
        return Optional.ofNullable(value);
    }

    /** Returns the value, and first sets it to what {@code initializer} returns if there is none. */
    public <X extends Throwable> T getOrInit(ThrowingSupplier<? extends T, X> initializer) throws X {
        requireNonNull(initializer, "initializer");
        T present = value;
        return present != null ? present : initialize(initializer);
    }

    /** Sets the value unless it is set, and returns whether it did. It waits for an initializer that is running. */
    public boolean set(T value) {
        requireNonNull(value, "value");
        boolean[] ran = {false};
        getOrInit(() -> {
            ran[0] = true;
            return value;
        });
        return ran[0];
    }

    /** Waits until another thread has set the value, and returns it. */
    public T await() throws InterruptedException {
        return awaitUntil(Deadline.NEVER).orElseThrow();
    }

    /** Like {@link #await()}, but returns nothing after {@code timeout}. */
    @CheckReturnValue
    public Optional<T> await(Duration timeout) throws InterruptedException {
        return awaitUntil(Deadline.after(timeout));
    }

    private Optional<T> awaitUntil(long deadline) throws InterruptedException {
        Interrupts.throwIfInterrupted();
        if (value == null && !Deadline.hasPassed(deadline)) {
            refuseRecursion();
            Regions.checkWait("Once");
            if (relax == null) {
                waiters.await(() -> value != null, this, deadline);
            } else {
                poll(relax, deadline);
            }
        }
        return get();
    }

    private void poll(Relax relax, long deadline) throws InterruptedException {
        boolean set = false;
        for (int attempt = 0; !set && !Deadline.hasPassed(deadline); attempt = Attempts.next(attempt)) {
            relax.relax(attempt);
            set = value != null; // Before the check, so that an interrupt wins over a later value.
            Interrupts.throwIfInterrupted();
        }
    }

    private <X extends Throwable> T initialize(ThrowingSupplier<? extends T, X> initializer) throws X {
        refuseRecursion();
        StackRoom.reserve();
        if (!Regions.isInside() && relax != null) {
            initializing.lock();
        } else if (!Regions.isInside()) {
            if (Settings.LOCK_ORDER || !initializing.tryLock()) { // That check overlooks a try.
                requireNonNull(LockAccess.get().queueOf(initializing)).observer.standsForEvent = true;
                Pools.block(initializing::lock);
            }
        } else if (Settings.CHECKS || !initializing.tryLock()) {
            throw new IllegalStateException(
                    ThreadIds.currentName() + " is in a NonBlocking region, and may not wait for"
                            + " another thread's initializer; initialize this Once or Lazy before the region");
        }
        try {
            T result = value;
            if (result == null) {
                result = requireNonNull(initializer.get(), "The initializer returned null, which is refused");
                value = result;
                waiters.wakeAll();
            }
            return result;
        } finally {
            initializing.unlock();
        }
    }

    private void refuseRecursion() {
        if (initializing.isHeldByCurrentThread()) {
            throw new IllegalStateException(
                    "The initializer of this Once or Lazy asks for its own result, directly or in a"
                            + " ForkJoinPool task that its thread helped with while it joined another");
        }
    }

    /** Says whether the value is set, without reading it. */
    @Override
    public String toString() {
        return value == null ? "Once[empty]" : "Once[initialized]";
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
