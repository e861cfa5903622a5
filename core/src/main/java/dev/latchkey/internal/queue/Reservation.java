package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.ObservedLock;
import dev.latchkey.internal.observe.Observer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** Keeps locks for a thread that wants several at once, and is in the line of none. It lapses after 10 ms. */
public final class Reservation {
    /*
     * While it is live, WaitQueue.admits lets its thread in, whoever is first in the line, and keeps the others out. A
     * fast path may still slip in between a release and its reserving of the word, so the thread renews it each time
     * that it looks.
     *
     * It is taken off a lock for which the holder of another of its locks is queued, or each would wait for the other.
     * And a try on a fenced lock passes it: that may fail only if the lock is sure to find a next holder.
     *
     * It starves nobody. It is never placed over a waiter that came before its thread, nor over an overdue one whose
     * lock is free, such as one whom the last reservation kept out. An older thread takes over a younger one's, but
     * only for the time that was left.
     *
     * A waiter that it refuses has armed before it looked. Cancelling clears the field and then looks for waiters, so
     * one sees the other. If the thread never runs again, they have the timers that they have for any reservation.
     */

    private static final AtomicReferenceFieldUpdater<WaitQueue, @Nullable Reservation> OF_QUEUE =
            AtomicReferenceFieldUpdater.newUpdater(WaitQueue.class, Reservation.class, "reservation");

    private final Thread thread = Thread.currentThread();
    private final WaitQueue[] locks;
    private final long waitingSince;
    private final long lapsesAt;

    /** Makes one for the calling thread. */
    public Reservation(List<WaitQueue> locks, long waitingSince) {
        this(locks.toArray(new WaitQueue[0]), waitingSince, Scheduler.nanoTime() + Fairness.LAPSE_NANOS);
    }

    private Reservation(WaitQueue[] locks, long waitingSince, long lapsesAt) {
        this.locks = locks;
        this.waitingSince = waitingSince;
        this.lapsesAt = lapsesAt;
    }

    public boolean isLive() {
        return locks.length > 0 && Scheduler.nanoTime() - lapsesAt < 0;
    }

    boolean isOwn() {
        return thread == Thread.currentThread();
    }

    /** Places or renews it, wherever it may be. It costs the same however long the lines are. */
    public void place() {
        Set<@Nullable ObservedLock> awaitedByHolders = new HashSet<>();
        for (WaitQueue lock : locks) {
            awaitedByHolders.add(Observer.lockAwaitedBy(lock.holder(Mode.EXCLUSIVE)));
        }
        for (WaitQueue lock : locks) {
            if (awaitedByHolders.contains(lock)) {
                cancel(lock);
            } else {
                place(lock);
            }
        }
    }

    private void place(WaitQueue lock) {
        Reservation present = lock.reservation;
        if (present == null || !present.isLive()) {
            Waiter first = lock.review();
            if (first != null && (first.joinedAt() - waitingSince < 0 || (first.overdue && lock.isFreeFor(first)))) {
                return;
            }
            OF_QUEUE.compareAndSet(lock, present, this);
        } else if (waitingSince - present.waitingSince < 0) {
            OF_QUEUE.compareAndSet(lock, present, new Reservation(locks, waitingSince, present.lapsesAt));
        }
        lock.setWakeWanted(true); // If the lock is held, its release reserves the word.
        lock.reserve();
    }

    /** Takes it away wherever it is, and lets the waiters in. It allocates nothing. */
    public void cancel() {
        for (WaitQueue lock : locks) {
            cancel(lock);
        }
    }

    private static void cancel(WaitQueue lock) {
        Reservation present = lock.reservation;
        if (present != null && present.isOwn() && OF_QUEUE.compareAndSet(lock, present, null)) {
            lock.passOn(Scheduler.nanoTime());
        }
    }
}
