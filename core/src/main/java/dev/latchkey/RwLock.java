package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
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
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import dev.latchkey.internal.readwrite.ReadWriteState;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.PeaceReadWriteLock;
import dev.latchkey.locks.UpgradeableReadWriteLock;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serial;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * A value that many threads can read at once, or one can write, and only through its lock.
 *
 * <pre>{@code
 * RwLock<Map<String, Integer>> lengths = RwLock.of(new HashMap<>());
 *
 * try (var look = lengths.upgradeableRead()) {
 *     if (!look.get().containsKey("word")) {
 *         try (var edit = look.upgrade()) {
 *             edit.get().put("word", 4);
 *         }
 *     }
 * }
 * int size = lengths.withRead(Map::size);
 * }</pre>
 *
 * <p>Java cannot make a reference read-only, so it is up to readers not to change the value. Beware of reads that do,
 * such as {@code get} on an access-ordered {@code LinkedHashMap}.
 *
 * <p>Re-entry, fairness and memory ordering are those of the underlying lock, by default a {@link
 * ParkingReadWriteLock}. Waits, tries, lambda forms and serialization follow the rules of {@link Mutex}: a failed try
 * returns null, and a timeout of zero or less tries once.
 *
 * @param <T> the value's type
 */
public final class RwLock<T extends @Nullable Object> implements Serializable {
    @Serial
    private static final long serialVersionUID = 1;

    /** The stream has no fields, though the value is not transient, so that tools which go by fields keep it. */
    @Serial
    @SuppressWarnings("UnusedVariable")
    private static final ObjectStreamField[] serialPersistentFields = {};

    private static final Object ADOPTION = new Object();

    private static final boolean CHECKED = Settings.CHECKS || Settings.LOCK_ORDER;

    static {
        // Partly because the JIT inlines no constructor whose signature names a class that has not been loaded.
        Handles.initialize(
                lookup(),
                ParkingLock.class,
                ReadHold.class,
                WriteHold.class,
                UpgradeableHold.class,
                ForeignLocks.class,
                Releases.class);
    }

    /**
     * Null only in an object that a tool has filled in field by field. Plain: a racy reader that finds null asks again,
     * under a monitor.
     */
    private transient @Nullable ReadWriteLock lock;

    /**
     * Set with {@link #lock}, if that is a plain ParkingReadWriteLock. Going to it directly saves three dependent
     * loads.
     */
    private transient @Nullable ReadWriteProtocol protocol;

    private transient volatile @Nullable String name;

    /** Plain: guarded by the lock. */
    @SuppressWarnings("serial")
    T value;

    private RwLock(T value, ReadWriteLock lock) {
        this.value = value;
        this.lock = lock;
        this.protocol = LockAccess.get().protocolOf(lock);
        VarHandle.releaseFence(); // Does for a racily published object what a final field would.
    }

    /** Puts {@code value} behind a new {@link ParkingReadWriteLock}. */
    public static <T extends @Nullable Object> RwLock<T> of(T value) {
        return new RwLock<>(value, new ParkingReadWriteLock());
    }

    /**
     * Like {@code of(value).named(name)}, in one call, so that the value's type is inferred.
     *
     * @since 1.2
     */
    public static <T extends @Nullable Object> RwLock<T> ofNamed(String name, T value) {
        return RwLock.<T>of(value).named(name);
    }

    /** Puts {@code value} behind {@code lock}, which may be the JDK's or your own, and keeps its own behaviour. */
    public static <T extends @Nullable Object> RwLock<T> of(T value, ReadWriteLock lock) {
        return new RwLock<>(value, requireNonNull(lock, "lock"));
    }

    /** Puts {@code value} behind a {@link PeaceReadWriteLock}, for code whose own schedule rules out conflicts. */
    public static <T extends @Nullable Object> RwLock<T> peaceful(T value) {
        return new RwLock<>(value, new PeaceReadWriteLock());
    }

    /**
     * Gives this a name, as {@link Mutex#named} does, and returns it.
     *
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public RwLock<T> named(String name) {
        LockAccess.get().passNameOn(lock(), this.name, Names.require(name));
        this.name = name;
        return this;
    }

    // Each form makes its guard first, so that running out of memory cannot leave the lock held.

    /** Waits to read. An interrupt does not end the wait, and its flag is kept. */
    @MustBeClosed
    public ReadGuard<T> read() {
        ReadGuard<T> guard = new ReadHold<>(this);
        lockRead();
        return guard;
    }

    /** Waits to read, unless the thread is interrupted. */
    @MustBeClosed
    public ReadGuard<T> readInterruptibly() throws InterruptedException {
        ReadGuard<T> guard = new ReadHold<>(this);
        ForeignLocks.lockInterruptibly(lock().readLock());
        return guard;
    }

    /** Reads if that is possible without waiting, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable ReadGuard<T> tryRead() {
        ReadGuard<T> guard = new ReadHold<>(this);
        return lock().readLock().tryLock() ? guard : null;
    }

    /** Waits up to {@code timeout} to read, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable ReadGuard<T> tryRead(Duration timeout) throws InterruptedException {
        ReadGuard<T> guard = new ReadHold<>(this);
        return tryLock(lock().readLock(), timeout) ? guard : null;
    }

    /** Waits to write. An interrupt does not end the wait, and its flag is kept. */
    @MustBeClosed
    public WriteGuard<T> write() {
        WriteGuard<T> guard = new WriteHold<>(this, null);
        lockWrite();
        return guard;
    }

    /** Waits to write, unless the thread is interrupted. */
    @MustBeClosed
    public WriteGuard<T> writeInterruptibly() throws InterruptedException {
        WriteGuard<T> guard = new WriteHold<>(this, null);
        ForeignLocks.lockInterruptibly(lock().writeLock());
        return guard;
    }

    /** Writes if that is possible without waiting, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable WriteGuard<T> tryWrite() {
        WriteGuard<T> guard = new WriteHold<>(this, null);
        return lock().writeLock().tryLock() ? guard : null;
    }

    /** Waits up to {@code timeout} to write, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable WriteGuard<T> tryWrite(Duration timeout) throws InterruptedException {
        WriteGuard<T> guard = new WriteHold<>(this, null);
        return tryLock(lock().writeLock(), timeout) ? guard : null;
    }

    /**
     * Waits to read with the right to upgrade. One thread at a time has that right, beside any number of plain readers.
     *
     * @throws UnsupportedOperationException if the lock is not an {@link UpgradeableReadWriteLock}, here and in the
     *     other forms
     */
    @MustBeClosed
    public UpgradeableGuard<T> upgradeableRead() {
        UpgradeableGuard<T> guard = new UpgradeableHold<>(this);
        ForeignLocks.lock(upgradeLock());
        return guard;
    }

    /** Like {@link #upgradeableRead()}, unless the thread is interrupted. */
    @MustBeClosed
    public UpgradeableGuard<T> upgradeableReadInterruptibly() throws InterruptedException {
        UpgradeableGuard<T> guard = new UpgradeableHold<>(this);
        ForeignLocks.lockInterruptibly(upgradeLock());
        return guard;
    }

    /** Like {@link #upgradeableRead()} if that is possible without waiting, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable UpgradeableGuard<T> tryUpgradeableRead() {
        UpgradeableGuard<T> guard = new UpgradeableHold<>(this);
        return upgradeLock().tryLock() ? guard : null;
    }

    /** Like {@link #upgradeableRead()}, but returns null after {@code timeout}. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable UpgradeableGuard<T> tryUpgradeableRead(Duration timeout) throws InterruptedException {
        UpgradeableGuard<T> guard = new UpgradeableHold<>(this);
        return tryLock(upgradeLock(), timeout) ? guard : null;
    }

    /** Applies {@code function} to the value under the read lock. */
    public <R extends @Nullable Object, X extends Throwable> R withRead(
            ThrowingFunction<? super T, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        lockRead();
        try {
            return function.apply(value);
        } finally {
            unlockRead();
        }
    }

    /**
     * Applies {@code function} to the value without locking, and keeps its result, or what it throws, only if no writer
     * ran meanwhile. Otherwise it applies it again as {@link #withRead} does. Such a read writes nothing, and holds up
     * no writer.
     *
     * <pre>{@code
     * RwLock<int[]> point = RwLock.of(new int[] {3, 4});
     * double length = point.withOptimisticRead(p -> Math.hypot(p[0], p[1]));
     * }</pre>
     *
     * <p>The function may see a change that is half made, so it must have no effects, and must end whatever it sees:
     * read a few fields, and do not walk a structure that writers rearrange. Only a {@link ParkingReadWriteLock} that
     * is not subclassed can tell whether a writer ran; over any other lock this is {@code withRead}.
     *
     * @since 1.1
     */
    public <R extends @Nullable Object, X extends Throwable> R withOptimisticRead(
            ThrowingFunction<? super T, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        Regions.checkWaitingForm("RwLock");
        ReadWriteProtocol direct = protocol;
        long stamp = direct == null ? 0 : direct.stamp();
        if (direct != null && !ReadWriteState.isWritten(stamp)) {
            try {
                R result = function.apply(value); // A racy read, which ReadWriteState has the argument for.
                if (direct.isUnchangedSince(stamp)) {
                    return result;
                }
            } catch (Throwable t) {
                if (direct.isUnchangedSince(stamp)) {
                    throw t;
                }
            }
        }
        return this.<R, X>withRead(function);
    }

    /** Runs {@code action} on the value under the read lock. */
    public <X extends Throwable> void runRead(ThrowingConsumer<? super T, X> action) throws X {
        requireNonNull(action, "action");
        lockRead();
        try {
            action.accept(value);
        } finally {
            unlockRead();
        }
    }

    /** Applies {@code function} to the value under the write lock. */
    public <R extends @Nullable Object, X extends Throwable> R withWrite(
            ThrowingFunction<? super T, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        lockWrite();
        try {
            return function.apply(value);
        } finally {
            unlockWrite();
        }
    }

    /** Runs {@code action} on the value under the write lock. */
    public <X extends Throwable> void runWrite(ThrowingConsumer<? super T, X> action) throws X {
        requireNonNull(action, "action");
        lockWrite();
        try {
            action.accept(value);
        } finally {
            unlockWrite();
        }
    }

    /** Replaces the value with what {@code function} makes of it, and returns that. If it throws, the value stays. */
    public <X extends Throwable> T update(ThrowingFunction<? super T, ? extends T, X> function) throws X {
        requireNonNull(function, "function");
        lockWrite();
        try {
            T updated = function.apply(value);
            value = updated;
            return updated;
        } finally {
            unlockWrite();
        }
    }

    /**
     * Replaces the value under the write lock, and returns the old one.
     *
     * @since 1.1
     */
    @CanIgnoreReturnValue
    public T replace(T value) {
        lockWrite();
        try {
            T old = this.value;
            this.value = value;
            return old;
        } finally {
            unlockWrite();
        }
    }

    /** Returns the value without locking, for a caller that knows that no other thread is writing. */
    public T unguarded() {
        return value;
    }

    /** Describes the lock's state. It neither takes the lock nor reads the value. */
    @Override
    public String toString() {
        return Names.label("RwLock", name) + "[" + lock() + "]";
    }

    ReadWriteLock lock() {
        ReadWriteLock present = lock;
        return present != null ? present : adoptDefaultLock();
    }

    private ReadWriteLock adoptDefaultLock() {
        synchronized (ADOPTION) {
            ReadWriteLock present = lock;
            if (present == null) {
                present = new ParkingReadWriteLock();
                protocol = LockAccess.get().protocolOf(present);
                lock = present;
            }
            return present;
        }
    }

    // The checks are in the lock's views, which therefore also report a release without a hold.

    private boolean doesNothing() {
        return !Settings.CHECKS && lock instanceof PeaceReadWriteLock;
    }

    private void lockRead() {
        ReadWriteProtocol direct = protocol;
        if ((direct == null || CHECKED || !direct.tryReadFast(ThreadIds.current())) && !doesNothing()) {
            ForeignLocks.lock(lock().readLock());
        }
    }

    void unlockRead() {
        ReadWriteProtocol direct = protocol;
        if ((direct == null || !direct.unlockRead(ThreadIds.current())) && !doesNothing()) {
            lock().readLock().unlock();
        }
    }

    void lockWrite() {
        ReadWriteProtocol direct = protocol;
        if ((direct == null || CHECKED || !direct.tryWriteFast(ThreadIds.current())) && !doesNothing()) {
            ForeignLocks.lock(lock().writeLock());
        }
    }

    void unlockWrite() {
        ReadWriteProtocol direct = protocol;
        if ((direct == null || !direct.unlockWrite()) && !doesNothing()) {
            lock().writeLock().unlock();
        }
    }

    Lock upgradeLock() {
        if (lock() instanceof UpgradeableReadWriteLock upgradeable) {
            return upgradeable.upgradeLock();
        }
        throw unsupported("upgrade");
    }

    UnsupportedOperationException unsupported(String operation) {
        return new UnsupportedOperationException(
                "A " + lock().getClass().getName() + " cannot " + operation + "; use a ParkingReadWriteLock");
    }

    static boolean tryLock(Lock view, Duration timeout) throws InterruptedException {
        return ForeignLocks.tryLock(view, Deadline.nanos(timeout));
    }

    /**
     * Writes the object. A caller that holds the lock in any mode does not wait, since every serializable lock here or
     * in the JDK lets a holder read.
     *
     * @serialData the lock, then the value
     */
    @Serial
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeObject(lock());
        runRead(out::writeObject);
    }

    /** Reads the lock first, so that a value which refers back to this object finds it usable. */
    @Serial
    @SuppressWarnings("unchecked") // A stream has no type arguments to check.
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        if (!(in.readObject() instanceof ReadWriteLock original)) {
            throw new InvalidObjectException("The stream holds an RwLock without a lock");
        }
        lock = original;
        protocol = LockAccess.get().protocolOf(original);
        value = (T) in.readObject();
        VarHandle.releaseFence(); // As in the constructor.
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
