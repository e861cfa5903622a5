package dev.latchkey.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.WaitRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The threads that await one condition. Its methods are called under the condition's lock. */
public final class ConditionQueue {
    /*
     * A waiter joins while it still holds the lock, so no signal can come too early. A signal and the waiter's giving
     * up race for one compare-and-set. A signaller that loses moves on to the next waiter, and a waiter that loses
     * counts as signalled, however late it is.
     *
     * On a parking lock a signal moves the same Waiter into the lock's queue, so it is woken only once the lock is
     * free. On a spinning lock it is woken at once, and competes like any other thread.
     */

    /** Stands for no date. */
    public static final long UNDATED = Long.MIN_VALUE;

    private final EventSpin spin = new EventSpin();

    /** Plain, as are the links of the ring: guarded by the lock. */
    private @Nullable Waiter oldest;

    /**
     * Waits for a signal, and returns whether it came. The lock is held again on every way out.
     *
     * @param queue the lock's queue, if it is a parking lock
     * @param releaseDuring gives up the caller's holds for as long as its argument runs
     * @param dateMillis a timeout stands only once the wall clock has reached this
     */
    public boolean await(
            @Nullable WaitQueue queue,
            Consumer<Runnable> releaseDuring,
            long deadline,
            long dateMillis,
            boolean interruptible) {
        StackRoom.reserve();
        Waiter waiter = new Waiter(queue, Mode.EXCLUSIVE, deadline, interruptible);
        Runnable sleep = () -> sleep(waiter, dateMillis);
        if (queue != null) {
            WaitRegistry.began(waiter, true);
        }
        try {
            link(waiter);
            releaseDuring.accept(sleep);
        } finally {
            unlink(waiter);
            waiter.end();
        }
        Throwable failure = waiter.failure;
        if (failure != null && !waiter.isSignalled()) { // A signal must not be lost to an error.
            throw Throwables.rethrow(failure);
        }
        return waiter.isSignalled();
    }

    private void link(Waiter waiter) {
        Waiter first = oldest;
        Waiter last = first == null ? waiter : requireNonNull(first.earlier);
        waiter.earlier = last;
        waiter.later = first == null ? waiter : first;
        last.later = waiter;
        if (first == null) {
            oldest = waiter;
        } else {
            first.earlier = waiter;
        }
    }

    /** Runs with the lock released, and throws nothing. On a parking lock it ends by taking the lock again. */
    private void sleep(Waiter waiter, long dateMillis) {
        WaitQueue queue = waiter.queue;
        boolean awake = false;
        try {
            awake = spin.until(waiter::isSignalled, waiter.deadline());
            boolean waiting = !awake;
            while (waiting && !waiter.isSignalled()) {
                waiting = waiter.awaitEvent(this) || extend(waiter, dateMillis);
            }
        } catch (Throwable cannotPark) {
            waiter.failure = cannotPark;
        }
        boolean cancelled = waiter.cancel();
        waiter.setLimits(Deadline.NEVER, false);
        if (queue != null) {
            WaitRegistry.woke(waiter);
            if (cancelled) {
                queue.join(queue, waiter);
            }
            retake(queue, waiter, awake);
        }
    }

    private static boolean extend(Waiter waiter, long dateMillis) {
        if (dateMillis == UNDATED || Thread.currentThread().isInterrupted()) {
            return false;
        }
        long nanos = Deadline.nanosUntil(dateMillis);
        waiter.setLimits(Deadline.after(nanos), true);
        return nanos > 0;
    }

    /** A waiter that has stayed {@code awake} need not sleep behind those that are yet to wake. */
    private static void retake(WaitQueue queue, Waiter waiter, boolean awake) {
        while (true) {
            try {
                if (!awake || !queue.spinAsNewcomer(Mode.EXCLUSIVE, Deadline.NEVER)) {
                    queue.waitInLine(queue, waiter);
                }
                break;
            } catch (VirtualMachineError cannotPark) {
                // Parking a virtual thread takes memory. The caller must get its lock back, so this one keeps trying.
            }
        }
        queue.leave(queue, waiter, true);
    }

    /** Signals the oldest waiter, or {@code all}. If it throws, it has done nothing. */
    public void signal(boolean all) {
        if (oldest != null) {
            StackRoom.reserve();
        }
        for (Waiter first = oldest; first != null; first = oldest) {
            unlink(first);
            if (first.signal()) {
                WaitQueue queue = first.queue;
                if (queue == null) {
                    first.wake();
                } else {
                    queue.join(queue, first);
                }
                if (!all) {
                    return;
                }
            }
        }
    }

    public List<Thread> threads() {
        List<Thread> threads = new ArrayList<>();
        for (Waiter at = oldest; at != null; at = at.later == oldest ? null : at.later) {
            if (at.isPending()) {
                threads.add(requireNonNull(at.thread));
            }
        }
        return threads;
    }

    private void unlink(Waiter waiter) {
        Waiter earlier = waiter.earlier;
        Waiter later = waiter.later;
        if (earlier != null && later != null) {
            if (oldest == waiter) {
                oldest = later == waiter ? null : later;
            }
            earlier.later = later;
            later.earlier = earlier;
            waiter.earlier = null;
            waiter.later = null;
        }
    }
}
