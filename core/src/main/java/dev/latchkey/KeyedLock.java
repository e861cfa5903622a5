package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.KeyWaits.Form;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.HoldCounts;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.locks.ParkingLock;
import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A lock for each key, which exists only while it is held or awaited.
 *
 * <pre>{@code
 * KeyedLock<String> users = KeyedLock.create();
 * users.run("user-17", () -> System.out.println("one request at a time for this user"));
 *
 * try (var held = users.lock("user-17")) {
 *     System.out.println(held.get());
 * }
 * }</pre>
 *
 * <p>Keys are compared by {@code equals}, and unequal keys never wait for each other. A key must not be null, or change
 * while it is in use. If its {@code equals} or {@code hashCode} throws, so does the call, and nothing stays locked. As
 * in a {@code ConcurrentHashMap}, those methods should be quick: any call, even a try or a release, can be held up
 * while another thread runs them on a key that collides.
 *
 * <p>Each key's lock waits, orders memory and is as fair as a {@link ParkingLock}. Guards, tries and lambda forms
 * follow the rules of {@link Mutex}. Reports show a wait under this lock's name, and never with its key. To keep a
 * value for each key as well, use {@link KeyedMutex}.
 *
 * @param <K> the keys' type
 * @since 1.1
 */
public final class KeyedLock<K> {
    static {
        Handles.initialize(lookup(), Mutex.class, KeyHold.class, Form.class);
    }

    private final KeyTable<K> table = new KeyTable<>();
    private final KeyWaits waits = new KeyWaits(this, "use KeyedLock.reentrant() to nest");
    private final boolean reentrant;

    private KeyedLock(boolean reentrant) {
        this.reentrant = reentrant;
    }

    /** Creates a lock on which waiting for a key that you hold throws {@link IllegalStateException}. */
    public static <K> KeyedLock<K> create() {
        return new KeyedLock<>(false);
    }

    /** Creates a lock on which a thread may take a key that it holds. */
    public static <K> KeyedLock<K> reentrant() {
        return new KeyedLock<>(true);
    }

    /** Gives this a name, as {@link Mutex#named} does, and returns it. */
    @CanIgnoreReturnValue
    public KeyedLock<K> named(String name) {
        waits.name = Names.require(name);
        return this;
    }

    /**
     * Waits for {@code key}, and returns a guard whose value it is. An interrupt does not end the wait, and its flag is
     * kept.
     */
    @MustBeClosed
    public ReadGuard<K> lock(K key) {
        return acquire(key);
    }

    /** Waits for {@code key}, unless the thread is interrupted. */
    @MustBeClosed
    public ReadGuard<K> lockInterruptibly(K key) throws InterruptedException {
        return requireNonNull(acquireBefore(key, Deadline.NEVER));
    }

    /** Takes {@code key} if that is possible without waiting, or returns null. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable ReadGuard<K> tryLock(K key) {
        KeyHold<K> hold = new KeyHold<>(table, key);
        return table.tryClaim(hold) || acquireShared(hold, Form.TRY, Deadline.NEVER) ? hold : null;
    }

    /** Waits up to {@code timeout} for {@code key}, or returns null. Zero or less tries once. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable ReadGuard<K> tryLock(K key, Duration timeout) throws InterruptedException {
        return acquireBefore(key, Deadline.after(timeout));
    }

    /** Runs {@code action} while holding {@code key}. */
    public <X extends Throwable> void run(K key, ThrowingRunnable<X> action) throws X {
        requireNonNull(action, "action");
        KeyHold<K> hold = acquire(key);
        try {
            action.run();
        } finally {
            if (!table.tryUnclaim(hold)) {
                table.release(hold);
            }
        }
    }

    /** Returns what {@code supplier} gives while {@code key} is held. */
    public <R extends @Nullable Object, X extends Throwable> R with(K key, ThrowingSupplier<? extends R, X> supplier)
            throws X {
        requireNonNull(supplier, "supplier");
        KeyHold<K> hold = acquire(key);
        try {
            return supplier.get();
        } finally {
            if (!table.tryUnclaim(hold)) {
                table.release(hold);
            }
        }
    }

    /**
     * Runs {@code action} while holding all of {@code keys}, which it takes as {@link Mutex#lockAll(Mutex[])} does.
     *
     * @throws IllegalStateException if the thread holds one of them already, unless this lock is reentrant. Then it
     *     keeps that one while it waits for the others.
     */
    public <X extends Throwable> void runAll(Collection<? extends K> keys, ThrowingRunnable<X> action) throws X {
        requireNonNull(action, "action");
        withAll(keys, () -> {
            action.run();
            return true;
        });
    }

    /** Like {@link #runAll}, with a result. */
    public <R extends @Nullable Object, X extends Throwable> R withAll(
            Collection<? extends K> keys, ThrowingSupplier<? extends R, X> supplier) throws X {
        requireNonNull(supplier, "supplier");
        waits.checkWaitingForm(Deadline.NEVER);
        KeySetHold<K> hold = new KeySetHold<>(table, keys);
        try {
            hold.acquire(waits, reentrant, Deadline.NEVER, false);
        } catch (InterruptedException impossible) {
            throw Throwables.rethrow(impossible);
        }
        try {
            return supplier.get();
        } finally {
            hold.close();
        }
    }

    /**
     * Waits up to {@code timeout} for all of {@code keys}, under the terms of {@link #runAll}. Returns a guard whose
     * value is an unmodifiable copy of them, or null with none held. Zero or less tries once. A key that is named twice
     * counts once.
     *
     * <pre>{@code
     * KeyedLock<String> accounts = KeyedLock.create();
     * try (var held = accounts.tryLockAll(Duration.ofSeconds(1), List.of("from", "to"))) {
     *     if (held == null) {
     *         throw new TimeoutException("The accounts are busy");
     *     }
     *     System.out.println("transfer between " + held.get());
     * }
     * }</pre>
     *
     * @throws IllegalStateException if the thread holds one of them already, whatever the timeout, unless this lock is
     *     reentrant
     * @since 1.2
     */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable ReadGuard<Set<K>> tryLockAll(Duration timeout, Collection<? extends K> keys)
            throws InterruptedException {
        long deadline = Deadline.after(timeout);
        waits.checkWaitingForm(deadline);
        KeySetHold<K> hold = new KeySetHold<>(table, keys);
        Interrupts.throwIfInterrupted();
        return hold.acquire(waits, reentrant, deadline, true) ? hold : null;
    }

    /** Returns whether any thread holds {@code key}. */
    public boolean isLocked(K key) {
        return table.isLocked(requireNonNull(key, "key"));
    }

    /** Returns the number of keys that are held or awaited. It is meant for monitoring, and scans a table. */
    public int size() {
        return table.size();
    }

    /** Says how many keys are in use, and shows none. */
    @Override
    public String toString() {
        return waits.label() + "[" + size() + " in use]";
    }

    private KeyHold<K> acquire(K key) {
        KeyHold<K> hold = new KeyHold<>(table, key);
        waits.checkWaitingForm(Deadline.NEVER);
        if (!table.tryClaim(hold)) {
            acquireShared(hold, Form.PLAIN, Deadline.NEVER);
        }
        return hold;
    }

    private @Nullable KeyHold<K> acquireBefore(K key, long deadline) throws InterruptedException {
        KeyHold<K> hold = new KeyHold<>(table, key);
        waits.checkWaitingForm(deadline);
        Interrupts.throwIfInterrupted();
        return table.tryClaim(hold) || acquireShared(hold, KeyWaits.formUntil(deadline), deadline) ? hold : null;
    }

    /** Takes a key whose slot is in use. */
    private boolean acquireShared(KeyHold<K> hold, Form form, long deadline) {
        StackRoom.reserve();
        KeyTable.Entry<K> entry = table.join(hold.key, hold.hash);
        hold.entry = entry;
        boolean acquired = false;
        try {
            if (reentrant && entry.mutex.isHeldByCurrentThread()) {
                entry.reentries = HoldCounts.increment(entry.reentries + 1, "key of a KeyedLock") - 1;
                acquired = true;
            } else {
                acquired = waits.take(entry.mutex, form, deadline);
            }
            return acquired;
        } finally {
            if (!acquired) {
                table.leave(entry);
            }
        }
    }
}
