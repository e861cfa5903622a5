package dev.latchkey;

import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Mode;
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
     * the lock, so one that does signals all the others, which then test for themselves.
     *
     * A watcher also tests for itself at each recheck. That mends a chain whose releaser ran out of stack, or whose
     * signalled thread never runs.
     */

    private Watchers() {}

    /** Tests the value under the lock, and releases the lock if the predicate throws. */
    static <T extends @Nullable Object> boolean testOrRelease(Mutex<T> mutex, Predicate<? super T> predicate) {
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
        Waiter watcher;
        try {
            Regions.checkWait("Mutex", deadline);
            watchers = mutex.makeWatchers();
            watcher = new Waiter(null, Mode.EXCLUSIVE, deadline, true);
            watcher.predicate = predicate;
            watchers.add(watcher);
        } catch (Throwable refusedOrOutOfMemory) {
            mutex.release();
            throw refusedOrOutOfMemory;
        }
        boolean satisfied = false;
        try {
            do {
                if (watcher.consumeSignal() || changed) {
                    releaseAndSignalOne(mutex, watchers, watcher);
                } else {
                    mutex.unlock(); // No other predicate can have turned true, so beginning to wait costs no scan.
                }
                changed = false;
                if (!sleep(mutex, watcher) || !mutex.acquireBefore(deadline)) {
                    return false;
                }
                satisfied = testOrRelease(mutex, predicate);
            } while (!satisfied);
            return true;
        } finally {
            boolean signalled = !watcher.cancel();
            watchers.remove(watcher);
            if (signalled && !satisfied) {
                signalAll(watchers);
            }
        }
    }

    /** Parks at most once, and returns false if the wait has timed out. */
    private static boolean sleep(Mutex<?> mutex, Waiter watcher) throws InterruptedException {
        boolean goOn = true;
        for (boolean parked = false; goOn && !parked && !watcher.isSignalled() && watcher.failure == null; ) {
            parked = watcher.isArmed();
            goOn = watcher.awaitEvent(mutex);
        }
        Throwable failure = watcher.failure;
        if (failure != null) {
            throw Throwables.rethrow(failure);
        }
        return Interrupts.unlessInterrupted(goOn);
    }

    /** Releases the caller's hold. {@code skipped} is the caller's own watcher, whose predicate it has just tested. */
    static <T extends @Nullable Object> void releaseAndSignalOne(
            Mutex<T> mutex, WaiterList watchers, @Nullable Waiter skipped) {
        Waiter chosen = null;
        boolean anyFailed = false;
        try {
            for (Waiter at = watchers.oldest(); at != null && chosen == null; at = watchers.after(at)) {
                if (at != skipped && at.isPending() && accepts(at, mutex.value) && at.signal()) {
                    chosen = at;
                }
                anyFailed |= at.failure != null;
            }
        } catch (StackOverflowError e) {
            // The lock must still be released. The watchers' rechecks do the rest.
        }
        mutex.unlock();
        try {
            if (chosen != null) {
                chosen.wake();
            }
            for (Waiter at = anyFailed ? watchers.oldest() : null; at != null; at = watchers.after(at)) {
                if (at.failure != null) {
                    at.wake();
                }
            }
        } catch (StackOverflowError e) {
            // As above.
        }
    }

    /** Makes every watcher test for itself, where the caller cannot test for them. */
    static void signalAll(@Nullable WaiterList watchers) {
        for (Waiter at = watchers == null ? null : watchers.oldest();
                watchers != null && at != null;
                at = watchers.after(at)) {
            at.signal();
            at.wake();
        }
    }

    @SuppressWarnings("unchecked") // It is a predicate on this mutex's value.
    private static <T extends @Nullable Object> boolean accepts(Waiter watcher, T value) {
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
