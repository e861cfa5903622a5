package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Handles;
import dev.latchkey.internal.ThreadIds;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.PeaceLock;
import dev.latchkey.locks.RawLock;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A value that one thread at a time can reach, and only through its lock.
 *
 * <pre>{@code
 * Mutex<Map<String, Integer>> counts = Mutex.of(new HashMap<>());
 *
 * try (var guard = counts.lock()) {
 *     guard.get().merge("word", 1, Integer::sum);
 * }
 * int distinct = counts.with(Map::size);
 * }</pre>
 *
 * <p>Re-entry, fairness and memory ordering are those of the underlying lock. The default, {@link ParkingLock}, is not
 * reentrant: waiting for a mutex that you hold throws {@link IllegalStateException}. The lambda forms release the lock
 * on any throw, and let a checked exception through with its own type; for two unrelated types, use a guard. A throw
 * does not poison the mutex.
 *
 * <p>A mutex is serializable if its lock and its value are. The value is written under the lock, and may refer back to
 * the mutex. What is read back is unlocked.
 *
 * @param <T> the value's type
 */
public final class Mutex<T extends @Nullable Object> implements Serializable {
    @Serial
    private static final long serialVersionUID = 1;

    private static final VarHandle WATCHERS = Handles.field(MethodHandles.lookup(), "watchers", Watcher[].class);

    static {
        Handles.initialize(TrackedLock.class);
    }

    /** Plain: it is set once, before the mutex is shared. It is not final only because readObject sets it. */
    private transient RawLock lock;

    /** Plain: guarded by the lock. */
    transient T value;

    /** The threads in lockWhen or await, oldest first; null if there are none. See {@link Watcher}. */
    transient volatile Watcher<T> @Nullable [] watchers;

    private Mutex(T value, RawLock lock) {
        this.value = value;
        this.lock = lock;
        VarHandle.releaseFence(); // Does for a racily published mutex what a final field would.
    }

    /** Puts {@code value} behind a new {@link ParkingLock}. */
    public static <T extends @Nullable Object> Mutex<T> of(T value) {
        return new Mutex<>(value, new ParkingLock());
    }

    /**
     * Puts {@code value} behind {@code lock}, which must be exclusive. It may be the JDK's or your own, and keeps its
     * own behaviour.
     */
    public static <T extends @Nullable Object> Mutex<T> of(T value, Lock lock) {
        return new Mutex<>(value, TrackedLock.adapt(requireNonNull(lock, "lock")));
    }

    /**
     * Puts {@code value} behind a {@linkplain ParkingLock#padded() padded lock}, so that the lock's word shares no
     * cache line with the value's slot or with another mutex. The object that the slot points to is not padded.
     */
    public static <T extends @Nullable Object> Mutex<T> padded(T value) {
        return new Mutex<>(value, ParkingLock.padded());
    }

    /**
     * Puts {@code value} behind a {@link PeaceLock}, for code whose own schedule rules out contention. Such a mutex
     * cannot wait, so {@code lockWhen} and {@code await} throw {@link UnsupportedOperationException}.
     */
    public static <T extends @Nullable Object> Mutex<T> peaceful(T value) {
        return of(value, new PeaceLock());
    }

    // Each form makes its guard first, so that running out of memory cannot leave the lock held.

    /** Waits for the lock. An interrupt does not end the wait, and its flag is kept. */
    @MustBeClosed
    public MutexGuard<T> lock() {
        MutexGuard<T> guard = new MutexHold<>(this);
        acquire();
        return guard;
    }

    /** Waits for the lock, unless the thread is interrupted. */
    @MustBeClosed
    public MutexGuard<T> lockInterruptibly() throws InterruptedException {
        MutexGuard<T> guard = new MutexHold<>(this);
        lock.lockInterruptibly();
        return guard;
    }

    /**
     * Takes the lock if that is possible without waiting, or returns null, which try-with-resources accepts. With the
     * default lock a failed try orders no memory; see {@link RawLock#tryLock()}.
     */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable MutexGuard<T> tryLock() {
        MutexGuard<T> guard = new MutexHold<>(this);
        return tryAcquire() ? guard : null;
    }

    /** Waits up to {@code timeout} for the lock, or returns null. Zero or less tries once. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable MutexGuard<T> tryLock(Duration timeout) throws InterruptedException {
        MutexGuard<T> guard = new MutexHold<>(this);
        return lock.tryLock(timeout) ? guard : null;
    }

    /**
     * Waits until {@code predicate} holds for the value, and returns with the lock held and the predicate still true.
     *
     * <p>Nobody has to signal: each release tests the waiters' predicates, oldest first, and wakes the first whose
     * predicate is true. So a predicate may run on another thread, always under the lock, and should be quick and
     * depend on the value alone. What it throws is thrown here, and affects no other thread.
     *
     * @throws IllegalStateException if the thread holds the lock already
     */
    @MustBeClosed
    public MutexGuard<T> lockWhen(Predicate<? super T> predicate) throws InterruptedException {
        MutexGuard<T> guard = new MutexHold<>(this);
        acquireWhen(predicate, Deadline.NEVER);
        return guard;
    }

    /** Like {@link #lockWhen(Predicate)}, but returns null after {@code timeout}. Zero or less tries once. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable MutexGuard<T> lockWhen(Predicate<? super T> predicate, Duration timeout)
            throws InterruptedException {
        MutexGuard<T> guard = new MutexHold<>(this);
        return acquireWhen(predicate, Deadline.after(timeout)) ? guard : null;
    }

    /** Applies {@code function} to the value under the lock. Its result should not be a mutable part of the value. */
    public <R extends @Nullable Object, X extends Throwable> R with(
            ThrowingFunction<? super T, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        acquire();
        try {
            return function.apply(value);
        } finally {
            release();
        }
    }

    /** Runs {@code action} on the value under the lock. */
    public <X extends Throwable> void run(ThrowingConsumer<? super T, X> action) throws X {
        requireNonNull(action, "action");
        acquire();
        try {
            action.accept(value);
        } finally {
            release();
        }
    }

    /**
     * Replaces the value with what {@code function} makes of it, and returns that. If it throws, the value stays. Over
     * a reentrant lock, the result overwrites whatever a nested call has stored meanwhile.
     */
    public <X extends Throwable> T update(ThrowingFunction<? super T, ? extends T, X> function) throws X {
        requireNonNull(function, "function");
        acquire();
        try {
            T updated = function.apply(value);
            value = updated;
            return updated;
        } finally {
            release();
        }
    }

    /** Runs {@code action} on the value if the lock can be had without waiting, and returns whether it did. */
    @CheckReturnValue
    public <X extends Throwable> boolean tryRun(ThrowingConsumer<? super T, X> action) throws X {
        requireNonNull(action, "action");
        if (!tryAcquire()) {
            return false;
        }
        try {
            action.accept(value);
            return true;
        } finally {
            release();
        }
    }

    /** Like {@link #with}, but asks {@code ifBusy} for the result if the lock cannot be had without waiting. */
    public <R extends @Nullable Object, X extends Throwable> R tryWith(
            ThrowingFunction<? super T, ? extends R, X> function, Supplier<? extends R> ifBusy) throws X {
        requireNonNull(function, "function");
        requireNonNull(ifBusy, "ifBusy");
        if (!tryAcquire()) {
            return ifBusy.get();
        }
        try {
            return function.apply(value);
        } finally {
            release();
        }
    }

    /**
     * Returns whether any thread holds the lock. For a lock that cannot tell, it returns whether one holds it through
     * this mutex.
     */
    public boolean isLocked() {
        return lock.isLocked();
    }

    /**
     * Drops all holds, under the terms of {@link RawLock#forceUnlock()}.
     *
     * @throws UnsupportedOperationException if the lock is not a {@link RawLock}
     */
    public void forceUnlock() {
        lock.forceUnlock();
        Watcher.wakeAll(this);
    }

    /** Returns the value without locking, for a caller that knows that no other thread is using the mutex. */
    public T unguarded() {
        return value;
    }

    /** Describes the lock's state. It neither takes the lock nor reads the value. */
    @Override
    public String toString() {
        return "Mutex[" + lock + "]";
    }

    // These call sites see every kind of lock in the program, and would become table calls. Testing for the default's
    // class first keeps it inlined, and testing for an unchecked peace lock keeps that free.

    private static boolean doesNothing(RawLock raw) {
        return raw == TrackedLock.UNCHECKED_PEACE;
    }

    void acquire() {
        RawLock raw = lock;
        if (doesNothing(raw)) {
            return;
        }
        if (raw.getClass() == ParkingLock.class) {
            ((ParkingLock) raw).lock();
        } else {
            raw.lock();
        }
    }

    private boolean tryAcquire() {
        RawLock raw = lock;
        return raw.getClass() == ParkingLock.class
                ? ((ParkingLock) raw).tryLock()
                : (doesNothing(raw) || raw.tryLock());
    }

    void unlock() {
        RawLock raw = lock;
        if (raw.getClass() == ParkingLock.class) {
            ((ParkingLock) raw).unlock();
        } else {
            raw.unlock();
        }
    }

    /** Unlocks, and wakes a watcher that can now proceed. */
    void release() {
        if (doesNothing(lock)) {
            return; // Before the volatile read, which the JIT could not remove.
        }
        if (watchers == null) {
            unlock();
        } else {
            releaseWatched();
        }
    }

    private void releaseWatched() {
        if (!lock.isHeldByCurrentThread()) {
            // Predicates must not run here. Most locks now throw; one without owners lets any thread release it.
            unlock();
            Watcher.wakeAll(this);
        } else if (lock instanceof TrackedLock tracked && tracked.isNestedInMutex()) {
            unlock(); // The outer section is unfinished, and its release will test them.
        } else {
            Watcher.releaseAndWakeOne(this, null);
        }
    }

    boolean acquireBefore(long deadline) throws InterruptedException {
        if (deadline == Deadline.NEVER) {
            lock.lockInterruptibly();
            return true;
        }
        return lock.tryLock(Deadline.remainingNanos(deadline), TimeUnit.NANOSECONDS);
    }

    private boolean acquireWhen(Predicate<? super T> predicate, long deadline) throws InterruptedException {
        requireNonNull(predicate, "predicate");
        requireWaitable("lockWhen");
        if (lock.isHeldByCurrentThread()) {
            throw blockedByOuterHold("lockWhen");
        }
        return acquireBefore(deadline)
                && (Watcher.testOrRelease(this, predicate) || Watcher.releaseUntil(this, predicate, deadline));
    }

    boolean canWait() {
        return !(lock instanceof PeaceLock);
    }

    void requireWaitable(String operation) {
        if (!canWait()) {
            throw new UnsupportedOperationException("A peaceful Mutex never waits, so it has no " + operation);
        }
    }

    /** Checks that one release by the caller would free the lock. */
    void requireSoleHold(String operation) {
        if (!lock.isHeldByCurrentThread() && canWait()) {
            throw new IllegalMonitorStateException(
                    ThreadIds.currentName() + " cannot call " + operation + ": it does not hold this " + this);
        }
        if (lock instanceof TrackedLock tracked && tracked.isNested()) {
            throw blockedByOuterHold(operation);
        }
    }

    private static IllegalStateException blockedByOuterHold(String operation) {
        return new IllegalStateException(ThreadIds.currentName() + " cannot call " + operation
                + ": it already holds this Mutex further out, which would keep every other thread from the value");
    }

    boolean compareAndSetWatchers(Watcher<T> @Nullable [] expected, Watcher<T> @Nullable [] replacement) {
        return WATCHERS.compareAndSet(this, expected, replacement);
    }

    /**
     * Writes the mutex.
     *
     * @serialData the lock, then the value
     */
    @Serial
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeObject(TrackedLock.original(lock));
        if (lock.isHeldByCurrentThread()) {
            out.writeObject(value);
        } else {
            run(out::writeObject);
        }
    }

    /** Reads the lock first, so that a value which refers back to the mutex finds it usable. */
    @Serial
    @SuppressWarnings("unchecked") // A stream has no type arguments to check.
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        if (!(in.readObject() instanceof Lock original)) {
            throw new InvalidObjectException("The stream holds a Mutex without a lock");
        }
        lock = TrackedLock.adapt(original);
        value = (T) in.readObject();
        VarHandle.releaseFence(); // As in the constructor.
    }
}
