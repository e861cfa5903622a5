package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Handles;
import dev.latchkey.internal.Interrupts;
import dev.latchkey.internal.JvmCycle;
import dev.latchkey.internal.LockWait;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.Settings;
import dev.latchkey.internal.ThreadIds;
import dev.latchkey.internal.Throwables;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** The waiting forms of a lock, in terms of one try and one wait. It adds no field. */
abstract class AbstractLock implements Lock {
    static {
        Handles.initialize(
                Settings.class,
                ThreadIds.class,
                Platform.class,
                LockWait.class,
                JvmCycle.class,
                Regions.class,
                Throwables.class,
                Spinning.class);
    }

    /**
     * Not final, so that the JIT cannot see through it. On a busy lock it would otherwise inline the whole slow path
     * into lock(), which then takes long to compile and is too big to inline into its callers, whose guards escape.
     */
    @SuppressWarnings({"FieldCanBeFinal", "NonFinalStaticField"})
    private static MethodHandle lockSlowly = Handles.method(MethodHandles.lookup(), "lockSlowly");

    /** Tries once, without overtaking a waiter that the lock's policy puts first. */
    abstract boolean tryInTurn();

    /** The try of {@link #tryLock()}, which on the replacements for the JDK's locks overtakes waiters. */
    boolean tryBarging() {
        return tryInTurn();
    }

    /** The try that a spinning thread repeats. */
    boolean tryWhileSpinning() {
        return tryInTurn();
    }

    /** Whether a thread outside the queue has a chance of the lock. */
    boolean isWorthSpinning() {
        return true;
    }

    /**
     * Waits for the lock after a failed try. Returns false at the deadline or, if {@code interruptible}, on an
     * interrupt, whose flag it keeps. It refuses to wait inside a non-blocking region.
     */
    abstract boolean acquireContended(long deadline, boolean interruptible);

    /** The lock that this is a view of, or this. */
    Object whole() {
        return this;
    }

    /** Whether the calling thread holds this view. False if the lock cannot tell. */
    abstract boolean isKnownToBeHeld();

    /** Opens every method that can wait. With the default settings it compiles to nothing. */
    final void beforeWaitingForm() {
        if (Settings.CHECKS) {
            Regions.checkWait(name());
        }
        if (Settings.LOCK_ORDER) {
            LockOrder.beforeWait(this);
        }
    }

    /** Opens every plain try, likewise. */
    final void beforeTry() {
        if (Settings.LOCK_ORDER) {
            LockOrder.beforeTry(this);
        }
    }

    @Override
    @CheckReturnValue
    public boolean tryLock() {
        beforeTry();
        return tryBarging();
    }

    @Override
    public void lock() {
        beforeWaitingForm();
        if (!tryInTurn()) {
            lockOutOfLine();
        }
    }

    /** Calls {@link #lockSlowly}. */
    final void lockOutOfLine() {
        try {
            lockSlowly.invokeExact(this);
        } catch (Throwable unchecked) {
            throw Throwables.rethrow(unchecked);
        }
    }

    /** The rest of {@link #lock()}, after its fast path has failed. */
    void lockSlowly() {
        acquireContended(Deadline.NEVER, false);
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        beforeWaitingForm();
        Interrupts.throwIfInterrupted();
        if (!tryInTurn()) {
            Interrupts.unlessInterrupted(acquireContended(Deadline.NEVER, true));
        }
    }

    @Override
    @CheckReturnValue
    public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
        return acquireWithin(requireNonNull(unit, "unit").toNanos(time));
    }

    /**
     * Takes the lock if that is possible within {@code timeout}, and returns whether it did. Zero or less tries once.
     * No timeout is too long.
     */
    @CheckReturnValue
    public boolean tryLock(Duration timeout) throws InterruptedException {
        return acquireWithin(Deadline.nanos(timeout));
    }

    private boolean acquireWithin(long timeoutNanos) throws InterruptedException {
        if (timeoutNanos > 0) {
            beforeWaitingForm();
        } else {
            beforeTry();
        }
        Interrupts.throwIfInterrupted();
        if (tryInTurn()) {
            return true;
        }
        return timeoutNanos > 0
                && !timedWaitIsFutile()
                && Interrupts.unlessInterrupted(acquireContended(Deadline.after(timeoutNanos), true));
    }

    /** Whether a timed try by this thread should fail at once, where an untimed wait would throw. */
    boolean timedWaitIsFutile() {
        return false;
    }

    @Override
    public Condition newCondition() {
        throw new UnsupportedOperationException("A " + name() + " has no conditions");
    }

    /** What messages call this lock. */
    String name() {
        return getClass().getSimpleName();
    }
}
