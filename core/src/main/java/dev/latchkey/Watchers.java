package dev.latchkey;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.event.EventQueue;
import dev.latchkey.internal.event.EventWaiter;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.RecordedWait;
import dev.latchkey.internal.observe.Recording;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.Waiter;
import dev.latchkey.internal.queue.WaiterList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The threads that wait for a predicate on the value of a {@link Mutex}. */
final class Watchers {
    /*
     * A watcher joins the mutex's list under the lock, so every later holder sees it, and leaves with or without the
     * lock, so a timeout does not wait for a holder. Nothing here needs the lock to have conditions.
     *
     * A release signals only the first sleeping watcher whose predicate is true (the conditional critical sections of
     * Abseil's Mutex). That thread takes the lock like any other and tests again. Whatever it finds, it releases in the
     * end, and that release serves the next watcher. The chain would break if a signalled watcher gave up before it got
     * the lock, so one that does signals one other, untested, whose release makes the pass in its place.
     *
     * A guard that never reached the value can have made a predicate true only if that looks at something else. The
     * contract advises against that and yet allows it, so such a release makes a pass too. But a thread that only polls
     * would pay for every watcher each time. So once such a pass has been long and has found nobody, the oldest watcher
     * owes a pass in half a second. Once it has woken to set its timer, releases of that kind make only short passes.
     * If it gives up, it hands the debt on like a signal; if it does not run again, the debt expires.
     *
     * A watcher also retests now and then. That mends a chain whose releaser ran out of stack, or whose signalled
     * thread never runs.
     */

    private static final long FIRST_RETEST_NANOS = 1_000_000_000;
    private static final long LONGEST_RETEST_NANOS = 60_000_000_000L;

    /** Each retest comes after this many times the wait so far. */
    private static final int RETEST_GROWTH = 9;

    /** A pass over this many watchers takes a few microseconds, so it is never put off. */
    private static final int SHORT_PASS = 256;

    private static final long DEBT_NANOS = FIRST_RETEST_NANOS / 2;

    private static final class Watcher extends EventWaiter {
        /** Plain: set before the watcher is linked, and only cleared afterwards. */
        @Nullable
        Predicate<?> predicate;

        /** What the predicate threw on another thread. */
        volatile @Nullable Throwable failure;

        /**
         * When the pass that it owes is due, or NEVER. Written under the lock. Others count on it only while the
         * watcher is pending, and one that gives up reads it afterwards.
         */
        volatile long passDueAt = Deadline.NEVER;

        /** Whether a release may count on it to wake for any debt that it has. Plain: guarded by the lock. */
        boolean knowsDebt;

        Watcher(Predicate<?> predicate, long deadline) {
            super(null, deadline, true);
            this.predicate = predicate;
        }

        boolean owesPassLater() {
            return passDueAt != Deadline.NEVER && isPending() && !Deadline.hasPassed(passDueAt);
        }

        /** Whether it has a result, and has not been woken for it. */
        boolean lacksWake() {
            return (failure != null || isSignalled()) && isArmed();
        }
    }

    private Watchers() {}

    /** Does {@link Mutex#lockWhen}, and returns whether the caller has the lock. */
    static <T extends @Nullable Object> boolean acquireWhen(
            Mutex<T> mutex, Predicate<? super T> predicate, long deadline) throws InterruptedException {
        requireNonNull(predicate, "predicate");
        requireWaitable(mutex, "lockWhen");
        if (mutex.isHeldByCurrentThread()) {
            throw blockedByOuterHold(mutex, "lockWhen");
        }
        StackRoom.reserve();
        return mutex.acquireBefore(deadline)
                && (testOrRelease(mutex, predicate) || releaseUntil(mutex, predicate, deadline, false));
    }

    static void requireWaitable(Mutex<?> mutex, String operation) {
        if (!mutex.backing().canWait()) {
            throw new UnsupportedOperationException("A peaceful Mutex never waits, so it has no " + operation);
        }
    }

    static IllegalStateException blockedByOuterHold(Mutex<?> mutex, String operation) {
        return new IllegalStateException(
                ThreadIds.currentName() + " cannot call " + operation + ": it already holds this " + mutex.label()
                        + " further out, which would keep every other thread from the value");
    }

    /** Tests the value under the lock, and releases the lock if the predicate throws. */
    private static <T extends @Nullable Object> boolean testOrRelease(Mutex<T> mutex, Predicate<? super T> predicate) {
        try {
            return predicate.test(mutex.value);
        } catch (Throwable t) {
            mutex.release();
            throw t;
        }
    }

    /**
     * Gives up the caller's hold until the predicate, which is false now, is true. The caller holds the lock again if
     * this returns true, and not if it returns false or throws. It has made sure of its stack.
     *
     * @param changed whether the caller may have changed the value under this hold
     */
    static <T extends @Nullable Object> boolean releaseUntil(
            Mutex<T> mutex, Predicate<? super T> predicate, long deadline, boolean changed)
            throws InterruptedException {
        WaiterList watchers;
        Watcher watcher;
        try {
            Regions.checkWait("Mutex", deadline);
            EventQueue.prepare();
            watchers = mutex.backing().makeWatchers(mutex);
            watcher = new Watcher(predicate, deadline);
            watchers.add(watcher);
        } catch (Throwable refusedOrOutOfMemory) {
            mutex.release();
            throw refusedOrOutOfMemory;
        }
        RecordedWait recorded = null;
        boolean satisfied = false;
        try {
            do {
                if (watcher.consumeSignal() || changed || Deadline.hasPassed(watcher.passDueAt)) {
                    watcher.passDueAt = Deadline.NEVER;
                    releaseAndSignalOne(mutex, watchers, watcher, false);
                } else {
                    watcher.knowsDebt = true;
                    mutex.backing().unlock(mutex); // Only a predicate has run under this hold, so it costs no pass.
                }
                changed = false;
                recorded = recorded == null
                        ? Recording.beginValueWait()
                        : recorded; // Slow at first, so not under the lock.
                if (!sleep(mutex, watcher) || !mutex.acquireBefore(deadline)) {
                    return false;
                }
                if (Thread.interrupted()) { // It may have come before the change that the predicate would see.
                    mutex.release();
                    throw Interrupts.exception();
                }
                satisfied = testOrRelease(mutex, predicate);
            } while (!satisfied);
            return true;
        } finally {
            boolean signalled = !watcher.cancel();
            watchers.remove(watcher);
            watcher.predicate = null;
            if ((signalled || watcher.passDueAt != Deadline.NEVER) && !satisfied) {
                signalAnyOne(watchers);
            }
            Backing backing = mutex.backing();
            Recording.finish(recorded, backing.underlying(mutex), backing.name(), Mode.EXCLUSIVE, satisfied);
        }
    }

    /** Parks at most once, and returns false if the wait has timed out. */
    private static boolean sleep(Mutex<?> mutex, Watcher watcher) throws InterruptedException {
        long waited = Math.min(Scheduler.nanoTime() - watcher.joinedAt(), LONGEST_RETEST_NANOS);
        long retestNanos = Math.min(Math.max(waited * RETEST_GROWTH, FIRST_RETEST_NANOS), LONGEST_RETEST_NANOS);
        boolean goOn = true;
        for (boolean parked = false; goOn && !parked && !watcher.isSignalled() && watcher.failure == null; ) {
            parked = watcher.isArmed();
            goOn = watcher.await(mutex, Math.min(retestNanos, Deadline.remainingNanos(watcher.passDueAt)));
        }
        Throwable failure = watcher.failure;
        if (failure != null) {
            throw Throwables.rethrow(failure);
        }
        return watcher.conclude(!watcher.isInterrupted() && goOn);
    }

    /** Releases the caller's hold on a mutex that has had watchers. */
    static void release(Mutex<?> mutex, boolean onlyPolled) {
        Backing backing = mutex.backing();
        WaiterList watchers = requireNonNull(backing.watchers());
        Watcher oldest = (Watcher) watchers.oldest();
        if (oldest == null) {
            backing.unlock(mutex);
        } else if (!backing.isHeldByCurrentThread(mutex)) {
            backing.unlock(mutex); // Predicates must not run here. Most locks throw; one without owners does not.
            try {
                signalAnyOne(watchers);
            } catch (StackOverflowError e) {
                // The caller would take it to mean that the lock is still held.
            }
        } else if (backing.isNestedInMutex()) {
            oldest.knowsDebt = false; // The outer section is unfinished. Its release is to test them all.
            backing.unlock(mutex);
        } else {
            releaseAndSignalOne(mutex, watchers, null, onlyPolled);
        }
    }

    /**
     * @param skipped the caller's own watcher, whose predicate it has just tested
     * @param onlyPolled whether the hold never reached the value
     */
    private static <T extends @Nullable Object> void releaseAndSignalOne(
            Mutex<T> mutex, WaiterList watchers, @Nullable Watcher skipped, boolean onlyPolled) {
        Watcher chosen = null;
        boolean anyLacksWake = false;
        try {
            Watcher oldest = (Watcher) watchers.oldest();
            boolean shared = onlyPolled && oldest != null && oldest.knowsDebt && oldest.owesPassLater();
            int mostTests = shared ? SHORT_PASS : Integer.MAX_VALUE;
            int tests = 0;
            for (Waiter at = oldest; at != null && chosen == null && tests < mostTests; at = watchers.after(at)) {
                Watcher watcher = (Watcher) at;
                tests++;
                if (watcher != skipped && watcher.isPending() && accepts(watcher, mutex.value) && watcher.signal()) {
                    chosen = watcher;
                } else {
                    anyLacksWake |= watcher.lacksWake();
                }
            }
            if (onlyPolled && oldest != null && chosen == null && tests > SHORT_PASS) {
                if (!oldest.owesPassLater()) {
                    oldest.knowsDebt = false;
                    oldest.passDueAt = Deadline.after(DEBT_NANOS);
                }
                chosen = oldest; // It is woken to set its timer.
            }
        } catch (StackOverflowError e) {
            // The lock must still be released. The watchers' retests do the rest.
        }
        mutex.backing().unlock(mutex);
        try {
            if (chosen != null && !chosen.wake()) {
                signalAnyOne(watchers);
            }
            for (Waiter at = anyLacksWake ? watchers.oldest() : null; at != null; at = watchers.after(at)) {
                if (((Watcher) at).lacksWake()) {
                    at.wake();
                }
            }
        } catch (StackOverflowError e) {
            // As above.
        }
    }

    /** Has a watcher make the pass, where the caller does not hold the lock and so cannot. */
    static void signalAnyOne(WaiterList watchers) {
        Waiter at = watchers.oldest();
        while (at != null && !(((Watcher) at).signal() && at.wake())) {
            at = watchers.after(at);
        }
    }

    @SuppressWarnings("unchecked") // It is a predicate on this mutex's value.
    private static <T extends @Nullable Object> boolean accepts(Watcher watcher, T value) {
        try {
            Predicate<T> predicate = (Predicate<T>) watcher.predicate;
            return predicate != null && watcher.failure == null && predicate.test(value);
        } catch (VirtualMachineError | LinkageError thisThreadsTrouble) {
            return true; // The watcher tests it again, on its own stack.
        } catch (Throwable t) {
            watcher.failure = t;
            return false;
        }
    }
}
