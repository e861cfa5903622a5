package dev.latchkey.locks;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Acquisition;
import dev.latchkey.internal.observe.ContentionFile;
import dev.latchkey.internal.observe.LockOrder;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.WaitQueue;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The waiting forms of a lock, in terms of one try and one wait. It adds no field. */
abstract class AbstractLock implements Lock {
    static {
        Handles.initialize(lookup(), ThreadIds.class, OutOfLine.class, Regions.class, Scheduler.class, TimeUnit.class);
        if (Settings.CONTENTION_FILE != null) {
            ContentionFile.start(Settings.CONTENTION_FILE);
        }
    }

    private static final Consumer<AbstractLock> LOCK_SLOWLY = new LockSlowly();

    /** Null unless that check is on. */
    static final @Nullable LockOrder<AbstractLock> ORDER =
            Settings.LOCK_ORDER ? new LockOrder<>(new OrderedViews()) : null;

    /** Tries once, without overtaking a waiter that the lock's policy puts first. */
    abstract boolean tryInTurn();

    /** For {@link Polling}: false if a hold would make a try fail. Other locks need not answer. */
    boolean looksFree() {
        return true;
    }

    /** The first try of a thread that is willing to wait, which leaves a claimed turn to its claimant. */
    boolean tryAsNewcomer() {
        return tryInTurn();
    }

    /** The try of {@link #tryLock()}, which on the replacements for the JDK's locks overtakes waiters. */
    boolean tryBarging() {
        return tryInTurn();
    }

    /**
     * Waits for the lock after a failed try, and returns false at the deadline. It refuses inside a non-blocking
     * region.
     */
    abstract boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException;

    /** The lock that this is a view of, or this. */
    Object whole() {
        return this;
    }

    /** Whether the calling thread holds this view. False if the lock cannot tell. */
    abstract boolean isKnownToBeHeld();

    /** Opens every method that can wait. With the default settings it compiles to nothing. */
    final void beforeWaitingForm() {
        if (Settings.CHECKS && Regions.isInside()) {
            throw Regions.refusal(name());
        }
        if (ORDER != null) {
            ORDER.beforeWait(this);
        }
    }

    /** Opens every try that cannot wait. With the default settings it compiles to nothing. */
    final void beforeTry() {
        if (ORDER != null) {
            ORDER.beforeTry(this);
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
        if (!tryAsNewcomer()) {
            lockOutOfLine();
        }
    }

    /** The rest of {@link #lock()}, after its fast path has failed. */
    final void lockOutOfLine() {
        OutOfLine.run(LOCK_SLOWLY, this);
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        beforeWaitingForm();
        Interrupts.throwIfInterrupted();
        if (!tryAsNewcomer()) {
            acquireContended(Deadline.NEVER, true);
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
        return tryLock(Deadline.nanos(timeout), TimeUnit.NANOSECONDS); // A subclass may have overridden that form.
    }

    private boolean acquireWithin(long timeoutNanos) throws InterruptedException {
        if (timeoutNanos > 0) {
            beforeWaitingForm();
        } else {
            beforeTry();
        }
        Interrupts.throwIfInterrupted();
        if (timeoutNanos <= 0) {
            return tryInTurn();
        }
        // No call follows a success, since it could overflow the stack with the lock held.
        return tryAsNewcomer()
                || (timedWaitIsFutile() ? tryInTurn() : acquireContended(Deadline.after(timeoutNanos), true));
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
    final String name() {
        return Names.label(kind(), givenName());
    }

    /** The name that a user gave it, or its whole. */
    final @Nullable String givenName() {
        WaitQueue waiting = queueIfMade();
        return waiting == null ? null : waiting.observer.name;
    }

    /** How {@code holder} got the lock, if that was tracked. */
    final @Nullable Acquisition acquisitionBy(long holder) {
        WaitQueue waiting = queueIfMade();
        return waiting == null ? null : waiting.observer.acquisitionBy(holder);
    }

    /** A parking lock has a queue once it is contended or named, and the diagnostics keep their records there. */
    @Nullable
    WaitQueue queueIfMade() {
        return null;
    }

    Mode mode() {
        return Mode.EXCLUSIVE;
    }

    /** What messages call a lock of this class. */
    String kind() {
        return Names.kind(getClass());
    }

    /** A lambda would load dozens of classes. */
    private static final class LockSlowly implements Consumer<AbstractLock> {
        @Override
        public void accept(AbstractLock lock) {
            try {
                lock.acquireContended(Deadline.NEVER, false);
            } catch (InterruptedException impossible) {
                throw Throwables.rethrow(impossible);
            }
        }
    }
}
