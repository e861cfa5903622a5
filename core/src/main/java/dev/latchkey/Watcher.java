package dev.latchkey;

import dev.latchkey.internal.Handles;
import dev.latchkey.internal.Interrupts;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.Throwables;
import dev.latchkey.internal.Waiter;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A thread that waits for a predicate on the value of a {@link Mutex}. */
final class Watcher<T extends @Nullable Object> extends Waiter {
    /*
     * A mutex keeps its watchers in a copy-on-write array. A watcher adds itself under the lock, so every later holder
     * sees it, and removes itself with or without the lock, so a timeout does not wait for a holder. Copying is linear,
     * as is the scan that each release makes anyway. Nothing here needs the lock to have conditions.
     *
     * A release wakes only the first sleeping watcher whose predicate is true (the conditional critical sections of
     * Abseil's Mutex). That thread takes the lock like any other and tests again. Whatever it finds, it releases in the
     * end, and that release serves the next watcher. The chain would break if a chosen watcher gave up before it got
     * the lock, so one that does wakes all the others, which then test for themselves.
     *
     *     ASLEEP -> CHOSEN    by a waker, with compare-and-set, so that it never spends its choice on a leaver
     *     CHOSEN -> ASLEEP    by the watcher, under the lock, when its predicate is false again
     *     any    -> GONE      by the watcher
     */

    private static final int ASLEEP = 0;
    private static final int CHOSEN = 1;
    private static final int GONE = 2;
    private static final VarHandle STATE = Handles.field(MethodHandles.lookup(), "state", int.class);

    private final Predicate<? super T> predicate;
    private volatile int state;

    /** What the predicate threw on another thread. */
    private volatile @Nullable Throwable failure;

    private Watcher(Predicate<? super T> predicate) {
        this.predicate = predicate;
    }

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
     * this returns true, and not if it returns false or throws.
     */
    static <T extends @Nullable Object> boolean releaseUntil(
            Mutex<T> mutex, Predicate<? super T> predicate, long deadline) throws InterruptedException {
        Watcher<T> watcher;
        try {
            Regions.checkWait("Mutex", deadline);
            watcher = new Watcher<>(predicate);
            watcher.join(mutex);
        } catch (Throwable refusedOrOutOfMemory) {
            mutex.release();
            throw refusedOrOutOfMemory;
        }
        boolean satisfied = false;
        try {
            satisfied = watcher.watch(mutex, deadline);
            return satisfied;
        } finally {
            if ((int) STATE.getAndSet(watcher, GONE) == CHOSEN && !satisfied) {
                wakeAll(mutex);
            }
            watcher.leave(mutex);
        }
    }

    private boolean watch(Mutex<T> mutex, long deadline) throws InterruptedException {
        do {
            state = ASLEEP;
            releaseAndWakeOne(mutex, this);
            boolean chosen = await(mutex, deadline, true);
            Throwable thrown = failure;
            if (thrown != null) {
                throw Throwables.rethrow(thrown);
            }
            if (!Interrupts.unlessInterrupted(chosen) || !mutex.acquireBefore(deadline)) {
                return false;
            }
        } while (!testOrRelease(mutex, predicate));
        return true;
    }

    /** Releases the caller's hold. {@code skipped} is the caller's own watcher, whose predicate it has just tested. */
    static <T extends @Nullable Object> void releaseAndWakeOne(Mutex<T> mutex, @Nullable Watcher<T> skipped) {
        Watcher<T> chosen;
        try {
            chosen = choose(mutex, skipped);
        } finally {
            mutex.unlock();
        }
        if (chosen != null) {
            chosen.wake();
        }
    }

    private static <T extends @Nullable Object> @Nullable Watcher<T> choose(
            Mutex<T> mutex, @Nullable Watcher<T> skipped) {
        Watcher<T>[] watchers = mutex.watchers;
        if (watchers != null) {
            for (Watcher<T> watcher : watchers) {
                if (watcher.state == CHOSEN) {
                    watcher.wake(); // Does nothing, unless the release that chose it failed halfway.
                } else if (watcher != skipped
                        && watcher.state == ASLEEP
                        && watcher.accepts(mutex.value)
                        && watcher.choose()) {
                    return watcher;
                }
            }
        }
        return null;
    }

    /** Makes every watcher test for itself, where the caller cannot test for them. */
    static <T extends @Nullable Object> void wakeAll(Mutex<T> mutex) {
        Watcher<T>[] watchers = mutex.watchers;
        if (watchers != null) {
            for (Watcher<T> watcher : watchers) {
                watcher.choose();
                watcher.wake();
            }
        }
    }

    private boolean accepts(T value) {
        try {
            return predicate.test(value);
        } catch (Throwable t) {
            failure = t;
            wake();
            return false;
        }
    }

    private boolean choose() {
        return STATE.compareAndSet(this, ASLEEP, CHOSEN);
    }

    @Override
    protected boolean attempt() {
        return state == CHOSEN || failure != null;
    }

    private void join(Mutex<T> mutex) {
        Watcher<T>[] before;
        do {
            before = mutex.watchers;
        } while (!mutex.compareAndSetWatchers(before, remaining(before, this)));
    }

    private void leave(Mutex<T> mutex) {
        try {
            Watcher<T>[] before;
            do {
                before = mutex.watchers;
            } while (!mutex.compareAndSetWatchers(before, remaining(before, null)));
        } catch (OutOfMemoryError ignored) {
            // The caller may hold the lock and must get its guard. Scans skip this watcher; the next copy drops it.
        }
    }

    /** Copies the watchers that have not gone, and appends {@code added}. Returns null for none. */
    private static <T extends @Nullable Object> Watcher<T> @Nullable [] remaining(
            Watcher<T> @Nullable [] watchers, @Nullable Watcher<T> added) {
        @SuppressWarnings("unchecked") // Only Watcher<T>s go in.
        Watcher<T>[] copy = (Watcher<T>[]) new Watcher<?>[watchers == null ? 1 : watchers.length + 1];
        int size = 0;
        if (watchers != null) {
            for (Watcher<T> watcher : watchers) {
                if (watcher.state != GONE) {
                    copy[size++] = watcher;
                }
            }
        }
        if (added != null) {
            copy[size++] = added;
        }
        return size == 0 ? null : size == copy.length ? copy : Arrays.copyOf(copy, size);
    }
}
