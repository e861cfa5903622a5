package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Identity;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.WaiterList;
import dev.latchkey.internal.spin.Attempts;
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
import java.util.List;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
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
     * By default the mutex is its own lock: it has a word as LockWord describes, and does on it just what ParkingLock
     * does. The value is then on the cache line that locking has fetched. Everything about waiting is in WaitQueue.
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
    private static final AtomicReferenceFieldUpdater<Mutex, @Nullable Object> BACKING =
            AtomicReferenceFieldUpdater.newUpdater(Mutex.class, Object.class, "backing");

    private static final int BORROWED = 1;

    /** A thread has waited for the value, so a release has to look for watchers. */
    private static final int WATCHED = 2;

    private static final int COUNT_SHIFT = 2;

    private static final Consumer<Mutex<?>> LOCK_SLOWLY = mutex -> mutex.acquireContended(Deadline.NEVER, false);
    private static final Consumer<Mutex<?>> RELEASE_WATCHED = Mutex::releaseWatched;
    private static final Consumer<List<Mutex<?>>> LOCK_ALL_SLOWLY =
            both -> AllOrNone.acquireUninterruptibly(AllOrNone.members(both));

    static {
        Handles.initialize(
                ParkingLock.class,
                BorrowedLock.class,
                Watchers.class,
                MutexHold.class,
                AllOrNone.class,
                MultiGuard.class,
                Attempts.class);
    }

    private transient volatile long word;

    /**
     * The {@link BorrowedLock} that does the locking; or, once the mutex's own word was contended, its {@link
     * WaitQueue}.
     */
    private transient volatile @Nullable Object backing;

    /**
     * Two flags, which spare the fast paths a look into {@link #backing}, and above them a count of releases that only
     * steers speed. Plain: it is written under the lock, and the one bit that is read without it never changes.
     */
    private transient int tally;

    /** Plain: guarded by the lock. */
    @SuppressWarnings("serial")
    T value;

    private Mutex(T value, @Nullable Lock lock) {
        this.value = value;
        if (lock != null) {
            backing = BorrowedLock.of(lock);
            tally = BORROWED;
        }
        VarHandle.releaseFence(); // Does for a racily published mutex what a final field would.
    }

    /** Puts {@code value} behind a lock that behaves as a {@link ParkingLock}, in one object of 32 bytes. */
    public static <T extends @Nullable Object> Mutex<T> of(T value) {
        return new Mutex<>(value, Settings.LOCK_ORDER ? new ParkingLock() : null); // That check follows Lock objects.
    }

    /**
     * Puts {@code value} behind {@code lock}, which must be exclusive. It may be the JDK's or your own, and keeps its
     * own behaviour.
     */
    public static <T extends @Nullable Object> Mutex<T> of(T value, Lock lock) {
        return new Mutex<>(value, requireNonNull(lock, "lock"));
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

    /**
     * Gives the mutex a name for its {@code toString()}, errors, reports, events and metrics, and returns it.
     *
     * <pre>{@code
     * Mutex<List<String>> ledger = Mutex.<List<String>>of(new ArrayList<>()).named("ledger");
     * }</pre>
     *
     * <p>A later call renames. A parking lock under the mutex gets the name too, unless it has its own. The name is not
     * serialized.
     *
     * @throws IllegalArgumentException if the name is blank or has a control character
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public Mutex<T> named(String name) {
        Names.require(name);
        if (backing instanceof BorrowedLock borrowed) {
            backing = borrowed.named(name);
        } else {
            makeQueue().rename(name);
        }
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
        acquireWithin(BorrowedLock.INTERRUPTIBLE);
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
        return acquireWithin(Math.max(Deadline.nanos(timeout), 0)) ? guard : null;
    }

    /**
     * Waits for all of {@code mutexes}, named in any order. An interrupt does not end the wait, and its flag is kept.
     *
     * <p>It never waits for one of them while it holds another, so it cannot deadlock, in whatever order other code
     * takes them. Nor is it fair: threads that keep taking single members can starve it. On any failure none stays
     * held. A mutex that is named twice counts once, and none at all is fine. {@link MultiGuard} has an example.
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
            if (one != other && !(one.backing instanceof BorrowedLock) && !(other.backing instanceof BorrowedLock)) {
                MultiGuard guard = new MultiGuard(one, other);
                acquireBoth(one, other);
                return guard;
            }
        }
        return lockAll(Arrays.asList(mutexes));
    }

    private static void acquireBoth(Mutex<?> one, Mutex<?> other) {
        one.checkWaitingForm();
        long me = ThreadIds.current();
        if (WORD.compareAndSet(one, LockWord.FREE, me)) {
            try {
                if (WORD.compareAndSet(other, LockWord.FREE, me)) {
                    return;
                }
                one.free();
            } catch (StackOverflowError e) {
                one.word = LockWord.FREE; // It needs no call, and the first waiter's recheck will find it.
                throw e;
            }
        }
        OutOfLine.run(LOCK_ALL_SLOWLY, List.of(other, one));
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
        return backing instanceof BorrowedLock borrowed ? borrowed.isLocked() : holder() != ThreadIds.NONE;
    }

    /**
     * Drops all holds, under the terms of {@link RawLock#forceUnlock()}.
     *
     * @throws UnsupportedOperationException if the lock is not a {@link RawLock}
     */
    public void forceUnlock() {
        if (backing instanceof BorrowedLock borrowed) {
            borrowed.forceUnlock();
        } else if (isLocked()) {
            free();
        }
        Watchers.signalAll(watchers());
    }

    /** Returns the value without locking, for a caller that knows that no other thread is using the mutex. */
    public T unguarded() {
        return value;
    }

    /** Describes the lock's state. It neither takes the lock nor reads the value. */
    @Override
    public String toString() {
        return label() + "["
                + (backing instanceof BorrowedLock borrowed
                        ? borrowed
                        : "ParkingLock[" + LockWord.describeState(holder()) + "]")
                + "]";
    }

    /** What messages call this mutex. */
    String label() {
        Object other = backing;
        return Names.label(
                "Mutex",
                other instanceof BorrowedLock borrowed
                        ? borrowed.name
                        : other instanceof WaitQueue queue ? queue.name() : null);
    }

    private void checkWaitingForm() {
        if (Settings.CHECKS && Regions.isInside()) {
            throw Regions.refusal(label());
        }
    }

    // Locking

    void acquire() {
        Object other = backing;
        if (other == BorrowedLock.UNCHECKED_PEACE) {
            return;
        }
        if ((tally & BORROWED) != 0) {
            ((BorrowedLock) requireNonNull(other)).acquireUninterruptibly(BorrowedLock.PLAIN);
            return;
        }
        checkWaitingForm();
        if (!WORD.compareAndSet(this, LockWord.FREE, ThreadIds.current())) {
            OutOfLine.run(LOCK_SLOWLY, this);
        }
    }

    private boolean acquireContended(long deadline, boolean interruptible) {
        if (holder() == ThreadIds.current()) {
            throw LockWord.alreadyHeld(label());
        }
        return makeQueue().acquire(Mode.EXCLUSIVE, deadline, interruptible);
    }

    boolean tryAcquire() {
        if (backing instanceof BorrowedLock borrowed) {
            return borrowed == BorrowedLock.UNCHECKED_PEACE || borrowed.acquireUninterruptibly(BorrowedLock.TRY);
        }
        return (word == LockWord.FREE && WORD.compareAndSet(this, LockWord.FREE, ThreadIds.current()))
                || (backing instanceof WaitQueue queue && queue.tryAcquire(Mode.EXCLUSIVE));
    }

    /** {@code form} is a timeout in nanoseconds, or {@link BorrowedLock#INTERRUPTIBLE}. */
    private boolean acquireWithin(long form) throws InterruptedException {
        if (backing instanceof BorrowedLock borrowed) {
            return borrowed.acquire(form);
        }
        if (form != 0) {
            checkWaitingForm();
        }
        Interrupts.throwIfInterrupted();
        if (tryAcquire()) {
            return true;
        }
        if (form != 0 && acquireContended(form < 0 ? Deadline.NEVER : Deadline.after(form), true)) {
            return true;
        }
        return form != 0 && Interrupts.unlessInterrupted(false);
    }

    boolean acquireBefore(long deadline) throws InterruptedException {
        return acquireWithin(
                deadline == Deadline.NEVER
                        ? BorrowedLock.INTERRUPTIBLE
                        : Math.max(Deadline.remainingNanos(deadline), 0));
    }

    WaitQueue makeQueue() {
        if (backing == null) {
            BACKING.compareAndSet(this, null, new WaitQueue(new Word(this), false, false));
        }
        return (WaitQueue) requireNonNull(backing);
    }

    // Unlocking

    /** Unlocks, and wakes a watcher that can now proceed. */
    void release() {
        if (backing == BorrowedLock.UNCHECKED_PEACE) {
            return;
        }
        if ((tally & (BORROWED | WATCHED)) == 0) {
            unlock(ThreadIds.current()); // Asked here, so that releasing needs no more stack than acquiring did.
            return;
        }
        WaiterList watchers = watchers();
        if (watchers == null || watchers.isEmpty()) {
            unlock(ThreadIds.current());
        } else {
            OutOfLine.run(RELEASE_WATCHED, this);
        }
    }

    void unlock() {
        unlock(ThreadIds.current());
    }

    private void unlock(long me) {
        if (word == me) {
            free();
        } else if (backing instanceof BorrowedLock borrowed) {
            borrowed.unlock();
        } else {
            throw LockWord.notHeld("unlock", label(), holder());
        }
    }

    private void free() {
        tally += 1 << COUNT_SHIFT;
        int count = tally >>> COUNT_SHIFT;
        try {
            // The next holder's compare-and-set reads this store, which gives happens-before. The read of the queue may
            // pass it; the first waiter's recheck covers that.
            WORD.lazySet(this, LockWord.FREE);
        } catch (StackOverflowError e) {
            word = LockWord.FREE; // Slower, but needs no call.
        }
        try {
            if (backing instanceof WaitQueue queue) {
                queue.released(count);
            }
        } catch (StackOverflowError e) {
            // The lock is released, and the first waiter's recheck will find that.
        }
    }

    private long holder() {
        return word & ThreadIds.MASK;
    }

    boolean isHeldByCurrentThread() {
        return backing instanceof BorrowedLock borrowed
                ? borrowed.isHeldByCurrentThread()
                : word == ThreadIds.current();
    }

    /** What does the locking, as far as that can be told. */
    Object underlying() {
        return backing instanceof BorrowedLock borrowed && borrowed != BorrowedLock.UNCHECKED_PEACE
                ? borrowed.lock
                : this;
    }

    /** Makes a mutex that is its own lock, whatever checks are on, and that {@code holder} holds unless it is NONE. */
    static Mutex<Boolean> heldBy(long holder) {
        Mutex<Boolean> mutex = new Mutex<>(true, null);
        mutex.word = holder;
        return mutex;
    }

    /** Makes the hold of {@code from} that of {@code to}, and returns false if there is no such hold. */
    boolean passHold(long from, long to) {
        if (backing instanceof BorrowedLock borrowed) {
            return borrowed.passHold(from, to);
        }
        boolean passed = WORD.compareAndSet(this, from, to);
        if (backing instanceof WaitQueue queue) {
            queue.holderChanged();
        }
        return passed;
    }

    /** Reserves the next turn for the first waiter, and returns false if it is known that nobody waits. */
    boolean favourWaiter() {
        Object other = backing;
        WaitQueue queue =
                other instanceof BorrowedLock borrowed ? LockAccess.get().queueOf(borrowed.lock) : (WaitQueue) other;
        WaiterList watchers = watchers();
        return queue == null ? other != null : queue.favourFirst() || (watchers != null && !watchers.isEmpty());
    }

    // Waiting for the value

    @Nullable
    WaiterList watchers() {
        Object other = backing;
        return other instanceof WaitQueue queue
                ? queue.side()
                : other instanceof BorrowedLock borrowed ? borrowed.watchers : null;
    }

    /** The caller holds the lock. */
    WaiterList makeWatchers() {
        if (!(backing instanceof BorrowedLock borrowed)) {
            tally |= WATCHED;
            return makeQueue().makeSide();
        }
        if (borrowed.watchers == null) {
            borrowed.watchers = new WaiterList();
        }
        return requireNonNull(borrowed.watchers);
    }

    private void releaseWatched() {
        if (!isHeldByCurrentThread()) {
            // Predicates must not run here. Most locks now throw; one without owners lets any thread release it.
            unlock();
            Watchers.signalAll(watchers());
        } else if (backing instanceof BorrowedLock borrowed && borrowed.isNestedInMutex()) {
            unlock(); // The outer section is unfinished, and its release will test them.
        } else {
            Watchers.releaseAndSignalOne(this, requireNonNull(watchers()), null);
        }
    }

    private boolean acquireWhen(Predicate<? super T> predicate, long deadline) throws InterruptedException {
        requireNonNull(predicate, "predicate");
        requireWaitable("lockWhen");
        if (isHeldByCurrentThread()) {
            throw blockedByOuterHold("lockWhen");
        }
        StackRoom.reserve();
        return acquireBefore(deadline)
                && (Watchers.testOrRelease(this, predicate) || Watchers.releaseUntil(this, predicate, deadline, false));
    }

    boolean canWait() {
        return !(backing instanceof BorrowedLock borrowed && borrowed.lock instanceof PeaceLock);
    }

    void requireWaitable(String operation) {
        if (!canWait()) {
            throw new UnsupportedOperationException("A peaceful Mutex never waits, so it has no " + operation);
        }
    }

    /** Checks that one release by the caller would free the lock. */
    void requireSoleHold(String operation) {
        if (!isHeldByCurrentThread() && canWait()) {
            throw notHeld(operation);
        }
        if (backing instanceof BorrowedLock borrowed && borrowed.isNested()) {
            throw blockedByOuterHold(operation);
        }
    }

    IllegalMonitorStateException notHeld(String operation) {
        return new IllegalMonitorStateException(
                ThreadIds.currentName() + " cannot call " + operation + ": it does not hold this " + this);
    }

    private IllegalStateException blockedByOuterHold(String operation) {
        return new IllegalStateException(
                ThreadIds.currentName() + " cannot call " + operation + ": it already holds this " + label()
                        + " further out, which would keep every other thread from the value");
    }

    /**
     * Writes the mutex.
     *
     * @serialData the lock, then the value
     */
    @Serial
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        Object other = backing;
        Identity identity = other instanceof WaitQueue queue ? queue.identity() : null;
        Lock view = identity == null ? null : identity.view;
        out.writeObject(
                other instanceof BorrowedLock borrowed ? borrowed.original() : view != null ? view : new ParkingLock());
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
        backing = BorrowedLock.of(original); // Even a ParkingLock, which other objects in the stream may share.
        tally = BORROWED;
        value = (T) in.readObject();
        VarHandle.releaseFence(); // As in the constructor.
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }

    /** Static, since a tool that copies fields would leave out the reference of an inner class. */
    private static final class Word extends LockWord {
        private final Mutex<?> mutex;

        Word(Mutex<?> mutex) {
            this.mutex = mutex;
        }

        @Override
        public long get() {
            return mutex.word;
        }

        @Override
        public boolean compareAndSet(long expected, long value) {
            return WORD.compareAndSet(mutex, expected, value);
        }

        @Override
        public void setRelease(long value) {
            mutex.word = value;
        }

        @Override
        public int releases() {
            return mutex.tally >>> COUNT_SHIFT;
        }

        @Override
        public Object subject() {
            return mutex;
        }

        @Override
        public Object rawLock() {
            Identity identity = mutex.makeQueue().makeIdentity();
            synchronized (identity) {
                if (identity.view == null) {
                    identity.view = LockAccess.get().viewOf(mutex.makeQueue());
                }
                return requireNonNull(identity.view);
            }
        }

        @Override
        public String describe(Mode mode) {
            return "Mutex";
        }
    }
}
