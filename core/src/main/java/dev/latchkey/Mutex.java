package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.ContentionFile;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaiterList;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.PeaceLock;
import dev.latchkey.locks.RawLock;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serial;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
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
 * the mutex. What is read back is unlocked. A mutex inside the value is locked in its turn, so two threads that write
 * two mutexes which refer to each other can deadlock, as any nested locking in opposite orders can.
 *
 * @param <T> the value's type
 */
public final class Mutex<T extends @Nullable Object> implements Serializable {
    /*
     * By default the mutex is its own lock: it has a word as LockWord describes, with the flags of Lockable beside it.
     * The value is then on the cache line that locking has fetched. Only the fast paths are here, and everything else
     * goes to its Backing.
     *
     * A release does not read the word to check its caller, since a load so soon after the compare-and-set stalls some
     * processors for longer than the rest takes. Whoever has a guard or is inside a lambda form is the holder, unless
     * the hold was ended behind its back; whatever can do that first makes the route INDIRECT.
     */

    @Serial
    private static final long serialVersionUID = 1;

    /** The stream has no fields, though the value is not transient, so that tools which go by fields keep it. */
    @Serial
    @SuppressWarnings("UnusedVariable")
    private static final ObjectStreamField[] serialPersistentFields = {};

    @SuppressWarnings("rawtypes")
    private static final AtomicLongFieldUpdater<Mutex> WORD = AtomicLongFieldUpdater.newUpdater(Mutex.class, "word");

    @SuppressWarnings("rawtypes")
    private static final AtomicReferenceFieldUpdater<Mutex, @Nullable Backing> BACKING =
            AtomicReferenceFieldUpdater.newUpdater(Mutex.class, Backing.class, "backing");

    // The routes that locking can take.
    private static final byte DIRECT = 0;

    /** The same, but the word is in a {@link PaddedWord}. */
    private static final byte PADDED = 1;

    /** Through the backing, which checks who releases. Such a release also tests the watchers. */
    private static final byte INDIRECT = 2;

    /** A peace lock with checks off, where locking does nothing. */
    private static final byte PEACEFUL = 3;

    static {
        Handles.initialize(
                lookup(),
                Settings.class,
                ThreadIds.class,
                OutOfLine.class,
                Regions.class,
                Scheduler.class,
                TimeUnit.class,
                PaddedWord.class,
                Unlock.class,
                Releases.class,
                MutexHold.class);
        if (Settings.CONTENTION_FILE != null) {
            ContentionFile.start(Settings.CONTENTION_FILE);
        }
    }

    transient volatile long word;
    transient volatile boolean turnClaimed;
    transient volatile boolean wakeWanted;
    transient byte passesLeft;

    /**
     * Plain. It changes only to INDIRECT, which matters only to a release, and the release that has to know
     * comes later: it follows the hold that made the watchers, or the forced unlock, or the handing out of the view.
     */
    private transient byte route;

    /** Null until the mutex's own word is first contended or named. */
    transient volatile @Nullable Backing backing;

    /** Plain: guarded by the lock. */
    @SuppressWarnings("serial")
    T value;

    private Mutex(T value, @Nullable Backing backing) {
        this.value = value;
        if (backing != null) {
            startWith(backing);
        }
        if (Settings.TRACK_HOLDERS && isDirect()) {
            routeThroughBacking();
        }
        VarHandle.releaseFence(); // Does for a racily published mutex what a final field would.
    }

    private void startWith(Backing given) {
        backing = given;
        route = given instanceof PaddedWord ? PADDED : given == BorrowedLock.UNCHECKED_PEACE ? PEACEFUL : INDIRECT;
    }

    /** Puts {@code value} behind a lock that behaves as a {@link ParkingLock}, in one object of 32 bytes. */
    public static <T extends @Nullable Object> Mutex<T> of(T value) {
        return Settings.LOCK_ORDER
                ? of(value, new ParkingLock())
                : new Mutex<>(value, null); // It follows Lock objects.
    }

    /**
     * Like {@code of(value).named(name)}, in one call, so that the value's type is inferred.
     *
     * <pre>{@code
     * Mutex<List<String>> ledger = Mutex.ofNamed("ledger", new ArrayList<>());
     * }</pre>
     *
     * @since 1.2
     */
    public static <T extends @Nullable Object> Mutex<T> ofNamed(String name, T value) {
        return Mutex.<T>of(value).named(name);
    }

    /**
     * Puts {@code value} behind {@code lock}, which must be exclusive. It may be the JDK's or your own, and keeps its
     * own behaviour.
     */
    public static <T extends @Nullable Object> Mutex<T> of(T value, Lock lock) {
        return new Mutex<>(value, BorrowedLock.of(requireNonNull(lock, "lock")));
    }

    /**
     * Puts {@code value} behind a lock that behaves as a {@linkplain ParkingLock#padded() padded one}, so that the
     * lock's word shares no cache line with the value's slot or with another mutex. The object that the slot points to
     * is not padded.
     */
    public static <T extends @Nullable Object> Mutex<T> padded(T value) {
        return Settings.LOCK_ORDER ? of(value, ParkingLock.padded()) : new Mutex<>(value, new PaddedWord());
    }

    /**
     * Puts {@code value} behind a {@link PeaceLock}, for code whose own schedule rules out contention. Such a mutex
     * cannot wait, so {@code lockWhen} and {@code await} throw {@link UnsupportedOperationException}.
     */
    public static <T extends @Nullable Object> Mutex<T> peaceful(T value) {
        return of(value, new PeaceLock());
    }

    /**
     * Gives the mutex a name for its {@code toString()}, errors, reports, events and metrics, and returns it.
     *
     * <p>{@link #ofNamed} makes one and names it. A later call renames. A parking lock under the mutex gets the name
     * too, unless it has its own. The name is not serialized.
     *
     * @throws IllegalArgumentException if the name is blank or has a control character
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public Mutex<T> named(String name) {
        backing().rename(this, Names.require(name));
        return this;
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
        backing().lockInterruptibly(this);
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
        return backing().tryLock(this, Math.max(Deadline.nanos(timeout), 0)) ? guard : null;
    }

    /**
     * Waits for all of {@code mutexes}, named in any order. An interrupt does not end the wait, and its flag is kept.
     *
     * <p>It never waits for one of them while it holds another, so it cannot deadlock, in whatever order other code
     * takes them. On any failure none stays held. A mutex that is named twice counts once, and none at all is fine.
     * {@link MultiGuard} has an example.
     *
     * <p>After it has lost to other threads for 10 ms, it now and then reserves the members that are parking locks,
     * against whoever came later. A reservation lapses after 10 ms, so it is served if the others' holds are shorter
     * than that. It can still be starved by longer holds, on members of other kinds, by tries on a reentrant or a
     * read-write lock, and by threads that keep trying one member while they hold another, or take one while they read
     * another.
     *
     * @throws IllegalArgumentException if two of them stand on one lock
     * @throws IllegalStateException if the thread holds one of them already, even over a reentrant lock
     * @since 1.1
     */
    @MustBeClosed
    public static MultiGuard lockAll(Mutex<?>... mutexes) {
        if (mutexes.length == 2) {
            Mutex<?> one = requireNonNull(mutexes[0], "mutex");
            Mutex<?> other = requireNonNull(mutexes[1], "mutex");
            if (one != other && one.route == DIRECT && other.route == DIRECT) {
                MultiGuard guard = new MultiGuard(one, other);
                AllOrNone.acquireOwnWords(one, other);
                return guard;
            }
        }
        return lockAll(Arrays.asList(mutexes));
    }

    /**
     * Like {@link #lockAll(Mutex[])}.
     *
     * @since 1.1
     */
    @MustBeClosed
    public static MultiGuard lockAll(Collection<? extends Mutex<?>> mutexes) {
        Mutex<?>[] members = AllOrNone.members(mutexes);
        MultiGuard guard = new MultiGuard(members);
        AllOrNone.acquireUninterruptibly(members);
        return guard;
    }

    /**
     * Like {@link #lockAll(Mutex[])}, but returns null after {@code timeout}. Zero or less tries once.
     *
     * @since 1.1
     */
    @MustBeClosed
    @CheckReturnValue
    public static @Nullable MultiGuard tryLockAll(Duration timeout, Mutex<?>... mutexes) throws InterruptedException {
        return tryLockAll(timeout, Arrays.asList(mutexes));
    }

    /**
     * Like {@link #tryLockAll(Duration, Mutex[])}.
     *
     * @since 1.1
     */
    @MustBeClosed
    @CheckReturnValue
    public static @Nullable MultiGuard tryLockAll(Duration timeout, Collection<? extends Mutex<?>> mutexes)
            throws InterruptedException {
        long deadline = Deadline.after(timeout);
        Mutex<?>[] members = AllOrNone.members(mutexes);
        MultiGuard guard = new MultiGuard(members);
        Interrupts.throwIfInterrupted();
        return AllOrNone.acquire(members, deadline, true) ? guard : null;
    }

    /**
     * Waits until {@code predicate} holds for the value, and returns with the lock held and the predicate still true.
     *
     * <p>Nobody has to signal: each release tests the waiters' predicates, oldest first, and wakes the first whose
     * predicate is true. So a predicate may run on another thread, always under the lock, and should be quick and
     * depend on the value alone. What it throws is thrown here, and affects no other thread; but if another thread runs
     * out of stack or memory in it, this one tests it again.
     *
     * <p>Only this mutex's own releases test predicates. One that bypasses it, such as awaiting a condition of the
     * underlying lock, is noticed late: a waiter tests for itself after a second, and then at least once a minute.
     *
     * <p>After the release of a guard that never reached the value has found no predicate true, other such releases in
     * the next half second share one test of the waiters beyond the oldest 256. The oldest waiter makes it at the
     * end of that time.
     *
     * @throws IllegalStateException if the thread holds the lock already
     */
    @MustBeClosed
    public MutexGuard<T> lockWhen(Predicate<? super T> predicate) throws InterruptedException {
        MutexGuard<T> guard = new MutexHold<>(this).reached();
        Watchers.acquireWhen(this, predicate, Deadline.NEVER);
        return guard;
    }

    /** Like {@link #lockWhen(Predicate)}, but returns null after {@code timeout}. Zero or less tries once. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable MutexGuard<T> lockWhen(Predicate<? super T> predicate, Duration timeout)
            throws InterruptedException {
        MutexGuard<T> guard = new MutexHold<>(this).reached();
        return Watchers.acquireWhen(this, predicate, Deadline.after(timeout)) ? guard : null;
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

    /**
     * Replaces the value under the lock, and returns the old one.
     *
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public T replace(T value) {
        acquire();
        try {
            T old = this.value;
            this.value = value;
            return old;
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
        return backing().isLocked(this);
    }

    /**
     * Drops all holds, under the terms of {@link RawLock#forceUnlock()}.
     *
     * @throws UnsupportedOperationException if the lock is not a {@link RawLock}
     */
    public void forceUnlock() {
        backing().forceUnlock(this);
        WaiterList watchers = backing().watchers();
        if (watchers != null) {
            Watchers.signalAnyOne(watchers);
        }
    }

    /** Returns the value without locking, for a caller that knows that no other thread is using the mutex. */
    public T unguarded() {
        return value;
    }

    /**
     * Describes the lock's state, and counts any threads in {@code lockWhen} or {@code await}. It neither takes the
     * lock nor reads the value.
     */
    @Override
    public String toString() {
        WaiterList watchers = backing().watchers();
        int waiting = watchers == null ? 0 : watchers.size();
        return label() + "[" + backing().describe(this) + (waiting == 0 ? "" : ", " + waiting + " waiting for a value")
                + "]";
    }

    /** What messages call this mutex. */
    String label() {
        return Names.label("Mutex", backing().name());
    }

    Backing backing() {
        Backing known = backing;
        return known != null ? known : OwnWord.UNCONTENDED;
    }

    /** Returns without effect if another thread has changed the backing first. */
    void replaceBacking(@Nullable Backing expected, Backing replacement) {
        BACKING.compareAndSet(this, expected, replacement);
    }

    /** Makes a mutex that is its own lock, whatever checks are on, and that {@code holder} holds unless it is NONE. */
    @SuppressWarnings("NullAway") // On JDK 17 it does not see that the type argument is nullable.
    static Mutex<@Nullable Object> heldBy(long holder) {
        Mutex<@Nullable Object> mutex = new Mutex<>(null, null);
        mutex.word = holder;
        return mutex;
    }

    boolean isHeldByCurrentThread() {
        return backing().isHeldByCurrentThread(this);
    }

    void checkWaitingForm() {
        if (Settings.CHECKS && Regions.isInside()) {
            throw Regions.refusal(label());
        }
    }

    // Locking

    void acquire() {
        byte way = route;
        if (way <= PADDED) {
            checkWaitingForm();
            long me = ThreadIds.current();
            if (!(way == DIRECT
                    ? WORD.compareAndSet(this, LockWord.FREE, me)
                    : PaddedWord.WORD.compareAndSet((PaddedWord) backing, LockWord.FREE, me))) {
                OutOfLine.run(OwnWord.LOCK_SLOWLY, this);
            }
        } else if (way == INDIRECT) {
            backing().lock(this);
        }
    }

    boolean tryAcquire() {
        return route == PEACEFUL || backing().tryLock(this);
    }

    boolean acquireBefore(long deadline) throws InterruptedException {
        if (deadline != Deadline.NEVER) {
            return backing().tryLock(this, Math.max(Deadline.remainingNanos(deadline), 0));
        }
        backing().lockInterruptibly(this);
        return true;
    }

    boolean compareAndSetWord(long expected, long value) {
        return WORD.compareAndSet(this, expected, value);
    }

    // Unlocking

    /** Unlocks for the thread that locked, and wakes a watcher that can now proceed. */
    void release() {
        if (isDirect()) {
            free();
        } else {
            releaseChecked(true);
        }
    }

    /** Whether the holder's release is just {@link #free}. */
    boolean isDirect() {
        return route <= PADDED;
    }

    /** Unlocks for a caller that may not be the holder, and whose hold may never have {@code reachedValue}. */
    void releaseChecked(boolean reachedValue) {
        if (route == PEACEFUL) {
            return;
        }
        Backing known = backing();
        if (known.watchers() == null) {
            Releases.unlock(known, this);
            return;
        }
        try {
            OutOfLine.run(reachedValue ? Unlock.CHANGED : Unlock.UNCHANGED, this);
        } catch (StackOverflowError e) {
            if (!(known instanceof OwnWord)) {
                throw e; // Another's lock may have overflowed after releasing, and must not be released twice.
            }
            known.unlock(this); // It needs no more stack than locking did. The watchers' retests do the rest.
        }
    }

    void routeThroughBacking() {
        route = INDIRECT;
    }

    /**
     * Frees the mutex's own word. It reads nothing beyond the mutex's fields, unless a flag is set. It can overflow the
     * stack only as it is entered.
     */
    void free() {
        PaddedWord padded = route != DIRECT && backing instanceof PaddedWord cell ? cell : null;
        long free = turnClaimed ? LockWord.TURN : LockWord.FREE;
        try {
            // The next holder's compare-and-set reads this store, which gives happens-before. The read of wakeWanted
            // may pass it; the first waiter's timer covers that.
            if (padded == null) {
                WORD.lazySet(this, free);
            } else {
                PaddedWord.WORD.lazySet(padded, free);
            }
        } catch (StackOverflowError e) { // A volatile store is slower, but needs no call.
            if (padded == null) {
                word = free;
            } else {
                padded.word = free;
            }
        }
        int passes = passesLeft;
        if (passes != 0) {
            passesLeft = (byte) (passes - 1);
        }
        if (passes == 1 || wakeWanted) {
            try {
                OutOfLine.run(OwnWord.Line.FREED, this);
            } catch (StackOverflowError e) {
                wakeWanted = true; // The lock is released. The next release or a waiter's timer will find that.
            }
        }
    }

    /**
     * Writes the mutex.
     *
     * @serialData the lock, then the value
     */
    @Serial
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeObject(backing().serialForm());
        if (isHeldByCurrentThread()) {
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
        startWith(BorrowedLock.of(original)); // Even a ParkingLock, which other objects in the stream may share.
        value = (T) in.readObject();
        VarHandle.releaseFence(); // As in the constructor.
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
