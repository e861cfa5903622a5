package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.google.errorprone.annotations.MustBeClosed;
import dev.latchkey.KeyWaits.Form;
import dev.latchkey.function.ThrowingConsumer;
import dev.latchkey.function.ThrowingFunction;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Refusals;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.observe.Names;
import java.time.Duration;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A value for each key, each behind a lock of its own.
 *
 * <pre>{@code
 * KeyedMutex<String, List<String>> carts = KeyedMutex.of(user -> new ArrayList<>());
 * carts.run("user-17", cart -> cart.add("book"));
 * int items = carts.with("user-17", List::size);
 * carts.removeIf("user-17", List::isEmpty);
 * }</pre>
 *
 * <p>A key's value is made when the key is first locked, and stays until it is removed. Removal is safe at any time: a
 * thread that was waiting for the key gets a new value, and the key takes up no more memory.
 *
 * <p>Keys are treated as by a {@link KeyedLock}, so unequal keys never wait for each other, and reports show a wait
 * under this object's name. Guards, tries and lambda forms follow the rules of {@link Mutex}. It is not reentrant:
 * waiting for a key that you hold throws {@link IllegalStateException}, even from the factory. To hold two keys, nest
 * them in an order that all threads keep to, or they can deadlock. A null key or value throws {@link
 * NullPointerException}, and changes nothing.
 *
 * @param <K> the keys' type
 * @param <V> the values' type
 * @since 1.2
 */
public final class KeyedMutex<K, V> {
    static {
        // KeyTable.join tests for a KeyHold, which would load that class on a stack that may be nearly full.
        Handles.initialize(lookup(), Mutex.class, KeyHold.class, KeyedValueHold.class, Form.class, StackRoom.class);
    }

    private final KeyTable<K> table = new KeyTable<>();
    private final EntryIndex<K> index = new EntryIndex<>();
    private final KeyWaits waits =
            new KeyWaits(this, "use the value at hand, or do the work in removeIf's predicate to remove it too");
    private final Function<? super K, ? extends V> factory;

    private KeyedMutex(Function<? super K, ? extends V> factory) {
        this.factory = factory;
    }

    /**
     * Creates one with no values. {@code factory} makes a key's value, under that key's lock. If it throws, so does the
     * call that needed the value, and nothing is kept.
     */
    public static <K, V> KeyedMutex<K, V> of(Function<? super K, ? extends V> factory) {
        return new KeyedMutex<>(requireNonNull(factory, "factory"));
    }

    /** Like {@code of(factory).named(name)}, in one call, so that the types are inferred. */
    public static <K, V> KeyedMutex<K, V> ofNamed(String name, Function<? super K, ? extends V> factory) {
        return KeyedMutex.<K, V>of(factory).named(name);
    }

    /** Gives this a name, as {@link Mutex#named} does, and returns it. */
    @CanIgnoreReturnValue
    public KeyedMutex<K, V> named(String name) {
        waits.name = Names.require(name);
        return this;
    }

    /** Waits for {@code key}. An interrupt does not end the wait, and its flag is kept. */
    @MustBeClosed
    public Guard<V> lock(K key) {
        KeyedValueHold<V> guard = new KeyedValueHold<>();
        guard.mutex = acquire(key);
        return guard;
    }

    /** Waits for {@code key}, unless the thread is interrupted. */
    @MustBeClosed
    public Guard<V> lockInterruptibly(K key) throws InterruptedException {
        KeyedValueHold<V> guard = new KeyedValueHold<>();
        guard.mutex = acquireBefore(key, Deadline.NEVER);
        return guard;
    }

    /** Takes {@code key} if that is possible without waiting, or returns null. It may run the factory. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable Guard<V> tryLock(K key) {
        KeyedValueHold<V> guard = new KeyedValueHold<>();
        guard.mutex = acquire(key, Form.TRY, Deadline.NEVER);
        return guard.mutex == null ? null : guard;
    }

    /** Waits up to {@code timeout} for {@code key}, or returns null. Zero or less tries once. */
    @MustBeClosed
    @CheckReturnValue
    public @Nullable Guard<V> tryLock(K key, Duration timeout) throws InterruptedException {
        KeyedValueHold<V> guard = new KeyedValueHold<>();
        guard.mutex = acquireBefore(key, Deadline.after(timeout));
        return guard.mutex == null ? null : guard;
    }

    /**
     * Applies {@code function} to the key's value under its lock. Its result should not be a mutable part of the value.
     */
    public <R extends @Nullable Object, X extends Throwable> R with(
            K key, ThrowingFunction<? super V, ? extends R, X> function) throws X {
        requireNonNull(function, "function");
        Mutex<V> mutex = acquire(key);
        try {
            return function.apply(mutex.value);
        } finally {
            mutex.release();
        }
    }

    /** Runs {@code action} on the key's value under its lock. */
    public <X extends Throwable> void run(K key, ThrowingConsumer<? super V, X> action) throws X {
        requireNonNull(action, "action");
        Mutex<V> mutex = acquire(key);
        try {
            action.accept(mutex.value);
        } finally {
            mutex.release();
        }
    }

    /**
     * Replaces the key's value with what {@code function} makes of it, and returns that. If it throws or returns null,
     * the value that it was given stays.
     */
    public <X extends Throwable> V update(K key, ThrowingFunction<? super V, ? extends V, X> function) throws X {
        requireNonNull(function, "function");
        Mutex<V> mutex = acquire(key);
        try {
            V updated = requireNonNull(
                    function.apply(mutex.value), "The function returned null; use remove to take a value out");
            mutex.value = updated;
            return updated;
        } finally {
            mutex.release();
        }
    }

    /** Waits for {@code key}, as {@link #lock} does, and takes out its value. It makes none. */
    @CanIgnoreReturnValue
    public Optional<V> remove(K key) {
        return removeWhere(key, null);
    }

    /**
     * Waits for {@code key}, as {@link #lock} does, and takes out its value if it has one that passes {@code
     * predicate}. Returns whether it did. The predicate runs under the lock, so it can do the last work on the value:
     * if it throws, the value stays.
     */
    @CanIgnoreReturnValue
    public boolean removeIf(K key, Predicate<? super V> predicate) {
        return removeWhere(key, requireNonNull(predicate, "predicate")).isPresent();
    }

    /**
     * Returns an unmodifiable copy of the keys that have a value. It locks none, so one that is added or removed
     * meanwhile may be in it or not.
     */
    public Set<K> keys() {
        return Collections.unmodifiableSet(table.keptKeys());
    }

    /** Returns how many keys have a value, under the terms of {@link #keys}. It scans a table of a fixed size. */
    public int size() {
        return table.countKept();
    }

    /** Says how many keys have a value, and shows none. */
    @Override
    public String toString() {
        return waits.label() + "[" + size() + " with a value]";
    }

    @SuppressWarnings("NullAway") // A plain wait does not fail, and a call to check that could overflow the stack.
    private Mutex<V> acquire(K key) {
        waits.checkWaitingForm(Deadline.NEVER);
        return acquire(key, Form.PLAIN, Deadline.NEVER);
    }

    private @Nullable Mutex<V> acquireBefore(K key, long deadline) throws InterruptedException {
        requireNonNull(key, "key");
        waits.checkWaitingForm(deadline);
        Interrupts.throwIfInterrupted();
        return acquire(key, KeyWaits.formUntil(deadline), deadline);
    }

    /** Returns the key's mutex, held and with a value, or null. {@link KeyTable} says why it need not join. */
    @SuppressWarnings({"unchecked", "NullAway"}) // The factory made the value.
    private @Nullable Mutex<V> acquire(K key, Form form, long deadline) {
        int hash = requireNonNull(key, "key").hashCode();
        KeyTable.Entry<K> known = index.find(key, hash);
        if (known != null) {
            if (!waits.take(known.mutex, form, deadline)) {
                return null;
            }
            if (known.mutex.value != null) {
                return (Mutex<V>) known.mutex;
            }
            known.mutex.release();
        }
        return (Mutex<V>) acquireAndFill(key, hash, form, deadline);
    }

    private @Nullable Mutex<?> acquireAndFill(K key, int hash, Form form, long deadline) {
        StackRoom.reserve();
        KeyTable.Entry<K> entry = table.join(key, hash);
        boolean held = false;
        try {
            held = waits.take(entry.mutex, form, deadline);
            if (held && entry.mutex.value == null) {
                V made = requireNonNull(factory.apply(key), "The factory of a KeyedMutex returned null");
                table.setKept(entry, true, index);
                entry.mutex.value = made;
            }
            return held ? entry.mutex : null;
        } finally {
            if (held && entry.mutex.value == null) {
                entry.mutex.release();
            }
            table.leave(entry);
        }
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // It does not see that the field's type argument is nullable.
    private Optional<V> removeWhere(K key, @Nullable Predicate<? super V> predicate) {
        int hash = requireNonNull(key, "key").hashCode();
        waits.checkWaitingForm(Deadline.NEVER);
        StackRoom.reserve();
        KeyTable.Entry<K> entry = table.join(key, hash);
        boolean held = false;
        try {
            held = waits.take(entry.mutex, Form.PLAIN, Deadline.NEVER);
            V value = (V) entry.mutex.value;
            if (value == null || (predicate != null && !predicate.test(value))) {
                return Optional.empty();
            }
            Optional<V> removed = Optional.of(value); // First, so that a full heap does not lose the value.
            table.setKept(entry, false, index);
            entry.mutex.value = null;
            return removed;
        } finally {
            if (held) {
                entry.mutex.release();
            }
            table.leave(entry);
        }
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
