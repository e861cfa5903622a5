package dev.latchkey.atomic;

import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/**
 * An atomic {@code long} with at least a {@linkplain CacheLine cache line} of padding on each side, so that writing it
 * does not slow threads that use its neighbours in memory. It has the operations of {@link AtomicLong}, volatile unless
 * their names say otherwise, and takes some 540 bytes.
 *
 * <pre>{@code
 * PaddedLong produced = PaddedLong.of(0);
 * PaddedLong consumed = PaddedLong.of(0); // on another line, though allocated next
 * produced.incrementAndGet();
 * }</pre>
 */
public final class PaddedLong extends LongSlot {
    long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14, q15;
    long q16, q17, q18, q19, q20, q21, q22, q23, q24, q25, q26, q27, q28, q29, q30, q31;

    private PaddedLong(long value) {
        super(value);
    }

    /** Creates one that holds {@code value}. */
    public static PaddedLong of(long value) {
        return new PaddedLong(value);
    }

    /** Adds {@code delta}, and returns the old value. */
    public long getAndAdd(long delta) {
        return (long) VALUE.getAndAdd(this, delta);
    }

    /** Adds {@code delta}, and returns the new value. */
    public long addAndGet(long delta) {
        return getAndAdd(delta) + delta;
    }

    /** Adds one, and returns the old value. */
    public long getAndIncrement() {
        return getAndAdd(1);
    }

    /** Adds one, and returns the new value. */
    public long incrementAndGet() {
        return addAndGet(1);
    }

    /** Subtracts one, and returns the old value. */
    public long getAndDecrement() {
        return getAndAdd(-1);
    }

    /** Subtracts one, and returns the new value. */
    public long decrementAndGet() {
        return addAndGet(-1);
    }

    /** Reads the value. */
    public long get() {
        return value;
    }

    /** Writes the value. */
    public void set(long newValue) {
        value = newValue;
    }

    /** Writes the value, and returns the old one. */
    public long getAndSet(long newValue) {
        return (long) VALUE.getAndSet(this, newValue);
    }

    /** Writes the value if it is {@code == expected}, and returns whether it was. */
    public boolean compareAndSet(long expected, long newValue) {
        return VALUE.compareAndSet(this, expected, newValue);
    }

    /** Writes the value if it is {@code == expected}, and returns the value that it found. */
    public long compareAndExchange(long expected, long newValue) {
        return (long) VALUE.compareAndExchange(this, expected, newValue);
    }

    // The weaker access modes. The caller chooses them, and answers for their being enough.

    /** Reads as {@link VarHandle#get} does. */
    public long getPlain() {
        return (long) VALUE.get(this);
    }

    /** Reads as {@link VarHandle#getOpaque} does. */
    public long getOpaque() {
        return (long) VALUE.getOpaque(this);
    }

    /** Reads as {@link VarHandle#getAcquire} does. */
    public long getAcquire() {
        return (long) VALUE.getAcquire(this);
    }

    /** Writes as {@link VarHandle#set} does. */
    public void setPlain(long newValue) {
        VALUE.set(this, newValue);
    }

    /** Writes as {@link VarHandle#setOpaque} does. */
    public void setOpaque(long newValue) {
        VALUE.setOpaque(this, newValue);
    }

    /** Writes as {@link VarHandle#setRelease} does. */
    public void setRelease(long newValue) {
        VALUE.setRelease(this, newValue);
    }

    /** Writes as {@link VarHandle#setRelease} does. */
    public void lazySet(long newValue) {
        VALUE.setRelease(this, newValue);
    }

    /** Acts as {@link VarHandle#compareAndExchangeAcquire} does. */
    public long compareAndExchangeAcquire(long expected, long newValue) {
        return (long) VALUE.compareAndExchangeAcquire(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#compareAndExchangeRelease} does. */
    public long compareAndExchangeRelease(long expected, long newValue) {
        return (long) VALUE.compareAndExchangeRelease(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSetPlain} does, and so may fail spuriously. */
    public boolean weakCompareAndSetPlain(long expected, long newValue) {
        return VALUE.weakCompareAndSetPlain(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSet} does, and so may fail spuriously. */
    public boolean weakCompareAndSetVolatile(long expected, long newValue) {
        return VALUE.weakCompareAndSet(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSetAcquire} does, and so may fail spuriously. */
    public boolean weakCompareAndSetAcquire(long expected, long newValue) {
        return VALUE.weakCompareAndSetAcquire(this, expected, newValue);
    }

    /** Acts as {@link VarHandle#weakCompareAndSetRelease} does, and so may fail spuriously. */
    public boolean weakCompareAndSetRelease(long expected, long newValue) {
        return VALUE.weakCompareAndSetRelease(this, expected, newValue);
    }

    /** Applies {@code function} atomically, and returns the old value. It may run more than once. */
    public long getAndUpdate(LongUnaryOperator function) {
        return update(function, false);
    }

    /** Applies {@code function} atomically, and returns the new value. It may run more than once. */
    public long updateAndGet(LongUnaryOperator function) {
        return update(function, true);
    }

    /** Combines the value with {@code operand} atomically, and returns the old value. */
    public long getAndAccumulate(long operand, LongBinaryOperator function) {
        return getAndUpdate(current -> function.applyAsLong(current, operand));
    }

    /** Combines the value with {@code operand} atomically, and returns the new value. */
    public long accumulateAndGet(long operand, LongBinaryOperator function) {
        return updateAndGet(current -> function.applyAsLong(current, operand));
    }

    private long update(LongUnaryOperator function, boolean returnNew) {
        while (true) {
            long before = value;
            long after = function.applyAsLong(before);
            if (compareAndSet(before, after)) {
                return returnNew ? after : before;
            }
        }
    }

    /** Reads the value as {@code long}. */
    public long longValue() {
        return value;
    }

    /** Reads the value as {@code int}. */
    public int intValue() {
        return (int) value;
    }

    /** Reads the value as {@code double}. */
    public double doubleValue() {
        return (double) value;
    }

    /** Reads the value as {@code float}. */
    public float floatValue() {
        return (float) value;
    }

    /** Shows the value. */
    @Override
    public String toString() {
        return String.valueOf(value);
    }
}
