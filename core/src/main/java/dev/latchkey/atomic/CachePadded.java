package dev.latchkey.atomic;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.latchkey.internal.jvm.Refusals;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An atomic reference with at least a {@linkplain CacheLine cache line} of padding on each side. It has the operations
 * of {@link AtomicReference}, volatile unless their names say otherwise, and takes some 540 bytes.
 *
 * <pre>{@code
 * CachePadded<String> latest = CachePadded.of("first");
 * String previous = latest.getAndSet("second");
 * }</pre>
 *
 * <p><strong>Java pads the slot, not the object that it points to.</strong> This helps when the reference is written
 * often. It does nothing for writes to the object's own fields: for a counter, use {@link PaddedLong}.
 *
 * @param <T> the value's type
 */
@SuppressWarnings("unchecked") // Only a T is ever stored.
public final class CachePadded<T extends @Nullable Object> extends ReferenceSlot<T> {
    long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14, q15;
    long q16, q17, q18, q19, q20, q21, q22, q23, q24, q25, q26, q27, q28, q29, q30, q31;

    private CachePadded(T value) {
        super(value);
    }

    /** Creates one that holds {@code value}. */
    public static <T extends @Nullable Object> CachePadded<T> of(T value) {
        return new CachePadded<>(value);
    }

    /** Reads the value. */
    public T get() {
        return value;
    }

    /** Writes the value. */
    public void set(T newValue) {
        value = newValue;
    }

    /** Writes the value, and returns the old one. */
    public T getAndSet(T newValue) {
        return (T) VALUE.getAndSet(this, newValue);
    }

    /** Writes the value if it is {@code == expected}, and returns whether it was. */
    public boolean compareAndSet(T expected, T newValue) {
        return VALUE.compareAndSet(this, expected, newValue);
    }

    /** Writes the value if it is {@code == expected}, and returns the value that it found. */
    public T compareAndExchange(T expected, T newValue) {
        return (T) VALUE.compareAndExchange(this, expected, newValue);
    }

    // The weaker access modes. The caller chooses them, and answers for their being enough.

    /** Reads as {@link VarHandle#get} does. */
    public T getPlain() {
        return (T) VALUE.get(this);
    }

    /** Reads as {@link VarHandle#getOpaque} does. */
    public T getOpaque() {
        return (T) VALUE.getOpaque(this);
    }

    /** Reads as {@link VarHandle#getAcquire} does. */
    public T getAcquire() {
        return (T) VALUE.getAcquire(this);
    }

    /** Writes as {@link VarHandle#set} does. */
    public void setPlain(T newValue) {
        VALUE.set(this, newValue);
    }

    /** Writes as {@link VarHandle#setOpaque} does. */
    public void setOpaque(T newValue) {
        VALUE.setOpaque(this, newValue);
    }

    /** Writes as {@link VarHandle#setRelease} does. */
    public void setRelease(T newValue) {
        VALUE.setRelease(this, newValue);
    }

    /** Writes as {@link VarHandle#setRelease} does. */
    public void lazySet(T newValue) {
        VALUE.setRelease(this, newValue);
    }

    /** Acts as {@link VarHandle#compareAndExchangeAcquire} does. */
    public T compareAndExchangeAcquire(T expected, T newValue) {
        return (T) VALUE.compareAndExchangeAcquire(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#compareAndExchangeRelease} does. */
    public T compareAndExchangeRelease(T expected, T newValue) {
        return (T) VALUE.compareAndExchangeRelease(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSetPlain} does, and so may fail spuriously. */
    public boolean weakCompareAndSetPlain(T expected, T newValue) {
        return VALUE.weakCompareAndSetPlain(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSet} does, and so may fail spuriously. */
    public boolean weakCompareAndSetVolatile(T expected, T newValue) {
        return VALUE.weakCompareAndSet(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSetAcquire} does, and so may fail spuriously. */
    public boolean weakCompareAndSetAcquire(T expected, T newValue) {
        return VALUE.weakCompareAndSetAcquire(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSetRelease} does, and so may fail spuriously. */
    public boolean weakCompareAndSetRelease(T expected, T newValue) {
        return VALUE.weakCompareAndSetRelease(this, expected, newValue);
    }

    /** Applies {@code function} atomically, and returns the old value. It may run more than once. */
    public T getAndUpdate(UnaryOperator<T> function) {
        return update(function, false);
    }

    /** Applies {@code function} atomically, and returns the new value. It may run more than once. */
    public T updateAndGet(UnaryOperator<T> function) {
        return update(function, true);
    }

    /** Combines the value with {@code operand} atomically, and returns the old value. */
    public T getAndAccumulate(T operand, BinaryOperator<T> function) {
        return getAndUpdate(current -> function.apply(current, operand));
    }

    /** Combines the value with {@code operand} atomically, and returns the new value. */
    public T accumulateAndGet(T operand, BinaryOperator<T> function) {
        return updateAndGet(current -> function.apply(current, operand));
    }

    private T update(UnaryOperator<T> function, boolean returnNew) {
        while (true) {
            T before = value;
            T after = function.apply(before);
            if (compareAndSet(before, after)) {
                return returnNew ? after : before;
            }
        }
    }

    /** Shows the value. */
    @Override
    public String toString() {
        return String.valueOf(value);
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
