package dev.latchkey.internal.event;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.Watchdog;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The threads that await one condition. Its methods are called under the condition's lock. */
public final class ConditionQueue {
    /*
     * A waiter joins while it still holds the lock, so no signal can come too early. A signal and the waiter's giving
     * up race for one compare-and-set. A signaller that loses moves on to the next waiter, and a waiter that loses
     * counts as signalled, however late it is.
     *
     * On a parking lock a signal moves the same waiter into the lock's line, where a release wakes it. On a spinning
     * lock it is woken at once, and competes like any other thread.
     *
     * A waiter does not spin for its signal. That would speed up two threads that do nothing but answer each other, but
     * it costs Jetty's thread pool up to a fifth.
     */

    /** Plain, as are the links of the ring: guarded by the lock. */
    private @Nullable ConditionWaiter oldest;

    public ConditionQueue() {
        EventQueue.prepare();
    }

    /**
     * Waits for a signal, and returns whether it came. The lock is held again on every way out.
     *
     * @param condition what thread dumps show
     * @param queue the lock's queue, if it is a parking lock
     * @param releaseDuring gives up the caller's holds for as long as its argument runs
     * @param dateMillis when to give up by the wall clock
     */
    public boolean await(
            Object condition,
            @Nullable WaitQueue queue,
            Consumer<Runnable> releaseDuring,
            long deadline,
            OptionalLong dateMillis,
            boolean interruptible)
            throws InterruptedException {
        StackRoom.reserve();
        ConditionWaiter waiter = new ConditionWaiter(queue, deadline, dateMillis, interruptible);
        Runnable sleep = () -> waiter.awaitSignal(condition);
        if (queue != null) {
            queue.observer.beganDormant(waiter);
        }
        try {
            link(waiter);
            releaseDuring.accept(sleep);
        } finally {
            unlink(waiter);
        }
        boolean signalled = waiter.isSignalled(); // A signal must not be lost to an interrupt or an error.
        if (!signalled && waiter.gaveUpOnInterrupt) {
            throw Interrupts.exception();
        }
        waiter.restoreInterrupt();
        if (!signalled && waiter.failure != null) {
            throw Throwables.rethrow(waiter.failure);
        }
        return signalled;
    }

    /** Signals the oldest waiter, or {@code all}. If it throws, it has done nothing. */
    public void signal(boolean all) {
        if (oldest != null) {
            StackRoom.reserve();
        }
        for (ConditionWaiter first = oldest; first != null; first = oldest) {
            unlink(first);
            if (first.signal()) {
                if (first.queue == null) {
                    Watchdog.wakeSurely(first);
                } else {
                    first.queue.join(first);
                    if (first.isArmed()) { // Otherwise it will see the signal before it parks.
                        Watchdog.signalled(first);
                    }
                }
                if (!all) {
                    return;
                }
            }
        }
    }

    public boolean hasWaiters() {
        while (oldest != null && !oldest.isPending()) {
            unlink(oldest); // It has given up, and is passed only this once.
        }
        return oldest != null;
    }

    public int size() {
        int size = 0;
        for (ConditionWaiter at = oldest; at != null; at = behind(at)) {
            size += at.isPending() ? 1 : 0;
        }
        return size;
    }

    public List<Thread> threads() {
        List<Thread> threads = new ArrayList<>();
        for (ConditionWaiter at = oldest; at != null; at = behind(at)) {
            if (at.isPending()) {
                threads.add(requireNonNull(at.thread()));
            }
        }
        return threads;
    }

    private @Nullable ConditionWaiter behind(ConditionWaiter waiter) {
        return waiter.later == oldest ? null : waiter.later;
    }

    private void link(ConditionWaiter waiter) {
        ConditionWaiter first = oldest;
        ConditionWaiter last = first == null ? waiter : requireNonNull(first.earlier);
        waiter.earlier = last;
        waiter.later = first == null ? waiter : first;
        last.later = waiter;
        if (first == null) {
            oldest = waiter;
        } else {
            first.earlier = waiter;
        }
    }

    private void unlink(ConditionWaiter waiter) {
        ConditionWaiter earlier = waiter.earlier;
        ConditionWaiter later = waiter.later;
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
