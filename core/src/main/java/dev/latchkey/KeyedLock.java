package dev.latchkey;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.function.ThrowingRunnable;
import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.HoldCounts;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Observer;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.locks.ParkingLock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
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
 * follow the rules of {@link Mutex}. Reports show a wait under this lock's name, and never with its key.
 *
 * @param <K> the keys' type
 * @since 1.1
 */
public final class KeyedLock<K> {
    static {
        Handles.initialize(Mutex.class, KeyHold.class);
    }

    private final KeyTable<K> table = new KeyTable<>();
    private final boolean reentrant;
    private volatile @Nullable String name;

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
        this.name = Names.require(name);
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
        return table.tryClaim(hold) || acquireShared(hold, mutex -> false, false) ? hold : null;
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
        checkWaitingForm(Deadline.NEVER);
        List<KeyHold<K>> holds = new LinkedHashSet<K>(keys)
                .stream().map(key -> new KeyHold<>(table, key)).toList();
        StackRoom.reserve();
        boolean held = false;
        try {
            List<Mutex<?>> wanted = new ArrayList<>();
            List<KeyTable.Entry<K>> again = new ArrayList<>();
            for (KeyHold<K> hold : holds) {
                KeyTable.Entry<K> entry = table.join(hold);
                hold.entry = entry;
                if (!entry.mutex.isHeldByCurrentThread()) {
                    wanted.add(identified(entry.mutex));
                } else if (reentrant) {
                    again.add(entry);
                } else {
                    throw alreadyHeld();
                }
            }
            AllOrNone.acquireUninterruptibly(wanted.toArray(Mutex<?>[]::new));
            held = true;
            for (int i = 0; i < again.size(); i++) {
                again.get(i).reentries++;
            }
            return supplier.get();
        } finally {
            for (int i = 0; i < holds.size(); i++) { // An iterator would allocate.
                KeyTable.Entry<K> entry = holds.get(i).entry;
                if (held) {
                    table.release(holds.get(i));
                } else if (entry != null) {
                    table.leave(entry);
                }
            }
        }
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
        return label() + "[" + size() + " in use]";
    }

    private KeyHold<K> acquire(K key) {
        KeyHold<K> hold = new KeyHold<>(table, key);
        checkWaitingForm(Deadline.NEVER);
        if (!table.tryClaim(hold)) {
            acquireShared(
                    hold,
                    mutex -> {
                        mutex.acquire();
                        return true;
                    },
                    true);
        }
        return hold;
    }

    private @Nullable KeyHold<K> acquireBefore(K key, long deadline) throws InterruptedException {
        KeyHold<K> hold = new KeyHold<>(table, key);
        checkWaitingForm(deadline);
        Interrupts.throwIfInterrupted();
        boolean waits = !Deadline.hasPassed(deadline);
        return table.tryClaim(hold) || acquireShared(hold, mutex -> mutex.acquireBefore(deadline), waits) ? hold : null;
    }

    /** Takes a key whose slot is in use, by {@code take} on its mutex. */
    private <X extends Throwable> boolean acquireShared(
            KeyHold<K> hold, ThrowingFunction<Mutex<?>, Boolean, X> take, boolean waits) throws X {
        StackRoom.reserve();
        KeyTable.Entry<K> entry = table.join(hold);
        hold.entry = entry;
        boolean acquired = false;
        try {
            if (!entry.mutex.isHeldByCurrentThread()) {
                acquired = entry.mutex.tryAcquire() || (waits && take.apply(identified(entry.mutex)));
            } else if (reentrant) {
                entry.reentries = HoldCounts.increment(entry.reentries + 1, "key of a KeyedLock") - 1;
                acquired = true;
            } else if (waits) {
                throw alreadyHeld();
            }
            return acquired;
        } finally {
            if (!acquired) {
                table.leave(entry);
            }
        }
    }

    /** Makes reports show a wait for a key's mutex as one for this lock. */
    private Mutex<?> identified(Mutex<?> mutex) {
        Observer observer = OwnWord.makeQueue(mutex).observer;
        observer.whole = this;
        observer.name = name;
        return mutex;
    }

    private void checkWaitingForm(long deadline) {
        if (Settings.CHECKS && Regions.isInside()) {
            Regions.checkWait(label(), deadline);
        }
    }

    private String label() {
        return Names.label("KeyedLock", name);
    }

    private IllegalStateException alreadyHeld() {
        return new IllegalStateException(ThreadIds.currentName() + " already holds that key of this " + label()
                + ", which is not reentrant; use KeyedLock.reentrant() to nest");
    }
}
