package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.spin.Attempts;
import dev.latchkey.locks.RawLock;
import dev.latchkey.outcome.Outcome;
import dev.latchkey.relax.Relax;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A lock around a value that may be absent. Whether it is held and whether it is full are one state word, so "lock it
 * if it is empty" is a single atomic step.
 *
 * <pre>{@code
 * OptionLock<String> result = OptionLock.empty();
 * boolean first = result.tryFill("done").isSuccess();
 * String taken = result.tryTake().orElse("nothing yet");
 * }</pre>
 *
 * <p>The lock has no owner, so a guard may be handed to another thread and closed there, and a thread that spins for a
 * lock which it holds never finishes. The spinning forms wait with {@link Relax#ADAPTIVE}; those with a timeout are
 * interruptible, and the others ignore interrupts. A release happens-before the next acquisition, and no more is
 * promised: see {@link RawLock#tryLock()}. Null is refused, and leaves the lock as it was.
 *
 * @param <T> the value's type
 */
public final class OptionLock<T> {
    private static final int EMPTY = 0;
    private static final int FULL = 1;
    private static final int LOCKED = 2;

    /** Stands for either content, where an operation names the one that it wants. */
    private static final int ANY = -1;

    @SuppressWarnings("rawtypes")
    private static final AtomicIntegerFieldUpdater<OptionLock> STATE =
            AtomicIntegerFieldUpdater.newUpdater(OptionLock.class, "state");

    static {
        Handles.initialize(lookup(), Settings.class, Regions.class, Scheduler.class, Relax.class);
    }

    private volatile int state;

    /** Plain: guarded by the lock. */
    @Nullable
    T value;

    private OptionLock(@Nullable T value) {
        this.value = value;
        unlock();
        VarHandle.releaseFence(); // If the lock is published through a race, that store must not come after a hold.
    }

    /** Creates an empty lock. */
    public static <T> OptionLock<T> empty() {
        return new OptionLock<T>(null);
    }

    /** Creates a lock that holds {@code value}. */
    public static <T> OptionLock<T> of(T value) {
        return new OptionLock<>(requireNonNull(value, "value"));
    }

    /** Returns whether the lock is held. */
    public boolean isLocked() {
        return state == LOCKED;
    }

    /** Returns whether the lock is free and has no value. */
    public boolean isEmptyUnlocked() {
        return state == EMPTY;
    }

    /** Returns whether the lock is free and has a value. */
    public boolean isPresentUnlocked() {
        return state == FULL;
    }

    /** Takes the lock whatever its content, or returns null if it is held. */
    @CheckReturnValue
    public @Nullable OptionGuard<T> tryLock() {
        OptionGuard<T> guard = new OptionHold<>(this);
        return tryAcquire(ANY) ? guard : null;
    }

    /** Takes the lock, or returns null if it is held or full. */
    @CheckReturnValue
    public @Nullable OptionGuard<T> tryLockEmpty() {
        OptionGuard<T> guard = new OptionHold<>(this);
        return tryAcquire(EMPTY) ? guard : null;
    }

    /** Takes the lock, or returns null if it is held or empty. The guard cannot empty it. */
    @CheckReturnValue
    public @Nullable Guard<T> tryGet() {
        Guard<T> guard = new PresentHold<>(this);
        return tryAcquire(FULL) ? guard : null;
    }

    /** Removes the value and returns it. */
    @CheckReturnValue
    public Outcome<T, Busy, FillState> tryTake() {
        return attempt(FULL, () -> {
            Outcome<T, Busy, FillState> taken = Outcome.ofSuccess(present());
            value = null;
            return taken;
        });
    }

    /** Returns what {@code copier} makes of the value, under the lock. The value stays, also if the copier throws. */
    @CheckReturnValue
    public <R extends @Nullable Object, X extends Throwable> Outcome<R, Busy, FillState> tryCopy(
            ThrowingFunction<? super T, ? extends R, X> copier) throws X {
        requireNonNull(copier, "copier");
        return this.<R, X>attempt(FULL, () -> Outcome.<R, Busy, FillState>ofSuccess(copier.apply(present())));
    }

    /** Stores {@code value} if the lock is free and empty, and returns it. */
    @CheckReturnValue
    public Outcome<T, Busy, FillState> tryFill(T value) {
        requireNonNull(value, "value");
        return tryFillWith(() -> value);
    }

    /**
     * Stores what {@code supplier} returns, and returns it. The supplier runs only once the empty slot is locked; if it
     * throws or returns null, the slot stays empty.
     */
    @CheckReturnValue
    public <X extends Throwable> Outcome<T, Busy, FillState> tryFillWith(ThrowingSupplier<? extends T, X> supplier)
            throws X {
        requireNonNull(supplier, "supplier");
        return attempt(EMPTY, () -> {
            T supplied = requireNonNull(supplier.get(), "The supplier returned null, which an OptionLock cannot hold");
            Outcome<T, Busy, FillState> stored = Outcome.ofSuccess(supplied);
            value = supplied;
            return stored;
        });
    }

    /** Spins until it has the lock, whatever its content. */
    @CheckReturnValue
    public OptionGuard<T> spinLock() {
        return spin(new OptionHold<>(this), ANY);
    }

    /** Like {@link #spinLock()}, but returns null after {@code timeout}. */
    @CheckReturnValue
    public @Nullable OptionGuard<T> spinLock(Duration timeout) throws InterruptedException {
        return spin(new OptionHold<>(this), ANY, timeout);
    }

    /** Spins until it has the lock and the slot is empty. */
    @CheckReturnValue
    public OptionGuard<T> spinLockEmpty() {
        return spin(new OptionHold<>(this), EMPTY);
    }

    /** Like {@link #spinLockEmpty()}, but returns null after {@code timeout}. */
    @CheckReturnValue
    public @Nullable OptionGuard<T> spinLockEmpty(Duration timeout) throws InterruptedException {
        return spin(new OptionHold<>(this), EMPTY, timeout);
    }

    /** Spins until it has the lock and there is a value. */
    @CheckReturnValue
    public Guard<T> spinGet() {
        return spin(new PresentHold<>(this), FULL);
    }

    /** Like {@link #spinGet()}, but returns null after {@code timeout}. */
    @CheckReturnValue
    public @Nullable Guard<T> spinGet(Duration timeout) throws InterruptedException {
        return spin(new PresentHold<>(this), FULL, timeout);
    }

    /** Spins until there is a value, and removes and returns it. */
    public T spinTake() {
        try (OptionGuard<T> guard = spin(new OptionHold<>(this), FULL)) {
            return guard.take().orElseThrow();
        }
    }

    /** Like {@link #spinTake()}, but returns nothing after {@code timeout}. */
    @CheckReturnValue
    public Optional<T> spinTake(Duration timeout) throws InterruptedException {
        try (OptionGuard<T> guard = spin(new OptionHold<>(this), FULL, timeout)) {
            return guard == null ? Optional.empty() : guard.take();
        }
    }

    /**
     * Moves the content, if any, into a new {@link Once}, and leaves this lock empty.
     *
     * @throws IllegalStateException if the lock is held
     */
    public Once<T> toOnce() {
        try (OptionGuard<T> guard = tryLock()) {
            if (guard == null) {
                throw new IllegalStateException("This OptionLock is held; close its guard before calling toOnce");
            }
            Once<T> once = new Once<>(value);
            value = null;
            return once;
        }
    }

    /** Returns the content without locking, for a caller that knows that no other thread is using it. */
    public Optional<T> unguarded() {
        return Optional.ofNullable(value);
    }

    /** Describes the lock's state. It neither takes the lock nor reads the value. */
    @Override
    public String toString() {
        int seen = state;
        return "OptionLock[" + (seen == LOCKED ? "locked" : seen == FULL ? "present" : "empty") + "]";
    }

    T present() {
        return requireNonNull(value);
    }

    /** Publishes the content with the release. The next compare-and-set acquires this store. */
    void unlock() {
        int content = value == null ? EMPTY : FULL;
        try {
            STATE.lazySet(this, content);
        } catch (StackOverflowError e) {
            state = content; // Slower, but needs no call.
        }
    }

    private boolean tryAcquire(int wanted) {
        for (int seen = state; suits(seen, wanted); seen = state) {
            if (STATE.compareAndSet(this, seen, LOCKED)) {
                return true;
            }
        }
        return false;
    }

    private static boolean suits(int seen, int wanted) {
        return seen != LOCKED && (seen == wanted || wanted == ANY);
    }

    private <R extends @Nullable Object, X extends Throwable> Outcome<R, Busy, FillState> attempt(
            int wanted, ThrowingSupplier<Outcome<R, Busy, FillState>, X> action) throws X {
        int found = state;
        while (found == wanted && !STATE.compareAndSet(this, wanted, LOCKED)) {
            found = state;
        }
        if (found == LOCKED) {
            return Outcome.ofMistake(Busy.INSTANCE);
        }
        if (found != wanted) {
            return Outcome.ofFailure(found == FULL ? FillState.FULL : FillState.EMPTY);
        }
        try {
            return action.get();
        } finally {
            unlock();
        }
    }

    private <G> G spin(G guard, int wanted) {
        try {
            poll(wanted, Deadline.NEVER, false);
        } catch (InterruptedException impossible) {
            throw Throwables.rethrow(impossible);
        }
        return guard;
    }

    private <G> @Nullable G spin(G guard, int wanted, Duration timeout) throws InterruptedException {
        long deadline = Deadline.after(timeout);
        Interrupts.throwIfInterrupted();
        return poll(wanted, deadline, true) ? guard : null;
    }

    private boolean poll(int wanted, long deadline, boolean interruptible) throws InterruptedException {
        Regions.checkWaitingForm("OptionLock", deadline);
        boolean free = true;
        for (int attempt = 0; !free || !tryAcquire(wanted); attempt = Attempts.next(attempt)) {
            if (Deadline.hasPassed(deadline)) {
                return false;
            }
            Regions.checkWait("OptionLock");
            Relax.ADAPTIVE.relax(attempt);
            free = suits(state, wanted); // Before the check, so that an interrupt wins over a later release.
            if (interruptible) {
                Interrupts.throwIfInterrupted();
            }
        }
        return true;
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
