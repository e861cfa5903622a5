package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Holders;
import dev.latchkey.internal.observe.Mode;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What a thread that has waited long parks on, so that thread dumps and the JVM's deadlock finder see the holder. */
@SuppressWarnings("serial") // Never serialized.
final class ShownHolder extends AbstractOwnableSynchronizer {
    /*
     * The JVM follows a parked thread's blocker to its owner. Keeping an owner up to date would tax every acquisition,
     * so a queue has one of these only while its waits are long. The owner may be missing, but must never be a thread
     * that has released and gone on to block, or the JVM could report a deadlock that is not there. So:
     *
     * - A release clears the owner before it returns.
     * - A waiter that takes the lock names itself.
     * - Any other holder is named by a waiter, and only on a new object, on which nobody parks until the waiter has
     *   published it and then seen that thread still holding. That thread's release will therefore find it.
     * - Whoever takes an object out of the queue clears its owner, and wakes those who are parked on it.
     *
     * The owner is a plain field. Only the JVM's dumps, at a safepoint, rely on reading another thread's write.
     */

    /** Long enough that working programs seldom pay for this, and short of the time in which anyone takes a dump. */
    static final long DELAY_NANOS = 90_000_000;

    /** Far longer than the store of an unfenced release takes to become visible. */
    private static final long SETTLE_NANOS = 2_000;

    private static final AtomicReferenceFieldUpdater<WaitQueue, @Nullable ShownHolder> SHOWN =
            AtomicReferenceFieldUpdater.newUpdater(WaitQueue.class, ShownHolder.class, "shown");

    private volatile boolean verified;

    private ShownHolder() {}

    static boolean isTooEarly(Waiter waiter) {
        return Scheduler.nanoTime() - waiter.joinedAt < DELAY_NANOS;
    }

    /** Returns what the calling thread, whose wait is {@code waiter}, should park on. */
    static Object blockerFor(WaitQueue queue, Waiter waiter, boolean first) {
        if (isTooEarly(waiter)) {
            return queue.lock.subject();
        }
        long holder = queue.lock.holder(waiter.mode());
        if (holder != ThreadIds.NONE && waiter.armed) {
            try {
                refresh(queue, waiter, first, holder);
            } catch (VirtualMachineError | LinkageError | SecurityException e) {
                // The dump will lack a name, which is no reason to end the wait.
            }
        }
        ShownHolder shown = queue.shown;
        boolean applies = holder != ThreadIds.NONE || waiter.mode() == Mode.EXCLUSIVE || waiter.mode() == Mode.UPGRADE;
        return shown != null && shown.verified && applies ? shown : queue.lock.subject();
    }

    private static void refresh(WaitQueue queue, Waiter waiter, boolean first, long holder) {
        ShownHolder old = queue.shown;
        Thread owner = old == null ? null : old.getExclusiveOwnerThread();
        // Replacing wakes every waiter, so only the first does it, and only after a long sleep.
        boolean due = old == null
                ? !Thread.currentThread().getClass().getName().equals("java.lang.VirtualThread")
                : owner == null && first && Scheduler.nanoTime() - waiter.armedAt >= DELAY_NANOS;
        if (due) {
            owner = Holders.find(holder);
            ShownHolder fresh = new ShownHolder();
            fresh.setExclusiveOwnerThread(owner);
            if ((old == null || owner != null) && SHOWN.compareAndSet(queue, old, fresh)) {
                Scheduler.spinFor(SETTLE_NANOS);
                if (queue.lock.holder(waiter.mode()) != holder) {
                    fresh.setExclusiveOwnerThread(null);
                }
                fresh.verified = true;
                retire(queue, old);
            }
        }
        if (owner != null && LockSupport.getBlocker(owner) instanceof ConditionQueue) {
            Scheduler.unpark(owner); // A signal may have queued it for another lock, which it has yet to show.
        }
    }

    static void afterRelease(WaitQueue queue) {
        ShownHolder shown = queue.shown;
        if (shown != null) {
            shown.setExclusiveOwnerThread(null);
        }
    }

    /** Runs on a waiter that has left, and may now hold the lock {@code alone}. It neither allocates nor blocks. */
    static void afterLeaving(WaitQueue queue, boolean alone) {
        ShownHolder shown = queue.shown;
        if (shown == null) {
            return;
        }
        if (!queue.hasQueuedThreads()) {
            if (SHOWN.compareAndSet(queue, shown, null)) {
                shown.setExclusiveOwnerThread(null);
            }
        } else if (alone) {
            shown.setExclusiveOwnerThread(Thread.currentThread());
            if (!SHOWN.compareAndSet(queue, shown, shown)) {
                shown.setExclusiveOwnerThread(null); // It was taken out meanwhile, and no release would clear it.
            }
        }
    }

    /** Also wakes those who found the new object not yet verified. */
    private static void retire(WaitQueue queue, @Nullable ShownHolder old) {
        if (old != null) {
            old.setExclusiveOwnerThread(null);
        }
        for (Thread waiter : queue.queuedThreads()) {
            Scheduler.unpark(waiter);
        }
    }
}
