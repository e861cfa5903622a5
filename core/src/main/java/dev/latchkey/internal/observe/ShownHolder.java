package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/** What a thread that has waited long parks on, so that thread dumps and the JVM's deadlock finder see the holder. */
@SuppressWarnings("serial") // Never serialized.
final class ShownHolder extends AbstractOwnableSynchronizer {
    /*
     * The JVM follows a parked thread's blocker to its owner. Keeping an owner up to date would tax every acquisition,
     * so a lock has one of these only while its waits are long. The owner may be missing, but must never be a thread
     * that has released and gone on to block, or the JVM could report a deadlock that is not there. So:
     *
     * - While a thread is named, the lock's wakeWanted flag stays up, even if the line empties. That thread's release
     *   therefore comes here, and takes its name away before it returns.
     * - A waiter that takes the lock names itself.
     * - Any other holder is named by a waiter, and only on a new object, on which nobody parks until the waiter has
     *   raised the flag and then seen that thread still holding.
     * - Naming, lowering the flag and replacing the object happen only while nobody is named, and one at a time, under
     *   Observer.showing. Nobody waits for that: each of the three can be left undone.
     *
     * The owner is a plain field. A new name is published by the volatile writes that follow it; a stale name only
     * leaves one of the three undone; and the JVM's dumps read it at a safepoint.
     */

    /** Long enough that working programs seldom pay for this, and short of the time in which anyone takes a dump. */
    private static final long DELAY_NANOS = 90_000_000;

    /** Far longer than the store of an unfenced release takes to become visible. */
    private static final long SETTLE_NANOS = 2_000;

    private static final AtomicIntegerFieldUpdater<Observer> SHOWING =
            AtomicIntegerFieldUpdater.newUpdater(Observer.class, "showing");

    /** When a waiter last looked for the holder's thread. */
    private volatile long lookedAt = Scheduler.nanoTime();

    private volatile boolean verified;

    /** The id of the owner. Plain, as that is. */
    private long ownerId;

    /** A holder whose thread could not be found, which is no reason to look again at once. */
    private volatile long unfoundId;

    private ShownHolder(@Nullable Thread owner, long ownerId) {
        this.ownerId = ownerId;
        unfoundId = owner == null ? ownerId : ThreadIds.NONE;
        setExclusiveOwnerThread(owner);
    }

    static Object blockerFor(Observer observer, QueuedWait wait, long now, boolean oldest) {
        ObservedLock lock = observer.lock;
        HolderSearch earlier = wait.awaited;
        wait.awaited = null;
        if (now - wait.joinedAt() < DELAY_NANOS || Deadline.hasPassed(wait.deadline())) {
            return lock.subject();
        }
        long holder = lock.holder(wait.mode());
        if (holder != ThreadIds.NONE) {
            try {
                refresh(observer, wait, oldest, holder, earlier);
            } catch (VirtualMachineError | LinkageError | SecurityException e) {
                // The dump will lack a name, which is no reason to end the wait.
            }
        }
        ShownHolder shown = observer.shown;
        boolean applies = holder != ThreadIds.NONE || wait.mode() == Mode.EXCLUSIVE || wait.mode() == Mode.UPGRADE;
        return shown != null && shown.verified && applies ? shown : lock.subject();
    }

    private static void refresh(
            Observer observer, QueuedWait wait, boolean oldest, long holder, @Nullable HolderSearch earlier) {
        dropFormerName(observer);
        ShownHolder old = observer.shown;
        Thread owner = old == null ? null : old.getExclusiveOwnerThread();
        // Replacing wakes every waiter, so only the oldest does it, and seldom.
        boolean due = old == null
                ? !ThreadIds.isVirtual(Thread.currentThread())
                : owner == null && oldest && Scheduler.nanoTime() - old.lookedAt >= DELAY_NANOS;
        if (due) {
            owner = HolderSearch.find(holder, wait, earlier);
            if (wait.asksAgain()) {
                return;
            }
            if (old != null && owner == null) {
                old.unfoundId = holder;
                old.lookedAt = Scheduler.nanoTime();
            } else if (replace(observer, old, new ShownHolder(owner, holder), wait, holder)) {
                for (Thread waiter : observer.lock.threads()) {
                    if (!ThreadIds.isVirtual(waiter)) { // The JVM follows only the blockers of platform threads.
                        Scheduler.unpark(waiter); // It parks again, on the new object.
                    }
                }
            }
        }
    }

    private static boolean replace(
            Observer observer, @Nullable ShownHolder old, ShownHolder fresh, QueuedWait wait, long holder) {
        if (!tryBegin(observer)) {
            return false;
        }
        try {
            if (observer.shown != old) {
                return false;
            }
            observer.shown = fresh;
            observer.lock.setWakeWanted(true);
            Scheduler.spinFor(SETTLE_NANOS);
            if (observer.lock.holder(wait.mode()) != holder) {
                fresh.setExclusiveOwnerThread(null);
            }
            fresh.verified = true;
            return true;
        } finally {
            observer.showing = 0;
        }
    }

    static void nameCaller(Observer observer) {
        dropFormerName(observer);
        if (observer.shown != null && tryBegin(observer)) {
            try {
                ShownHolder shown = observer.shown;
                if (shown != null) {
                    shown.ownerId = ThreadIds.current();
                    shown.setExclusiveOwnerThread(Thread.currentThread());
                    observer.lock.setWakeWanted(true);
                }
            } finally {
                observer.showing = 0;
            }
        }
    }

    /** Anyone may do this at any time, since a race can only leave a name missing. */
    static void dropFormerName(Observer observer) {
        ShownHolder shown = observer.shown;
        Thread owner = shown == null ? null : shown.getExclusiveOwnerThread();
        // A writer that goes back to its upgrade lock is no longer in the way of the readers that are parked here.
        Mode keptOut = owner == Thread.currentThread() ? Mode.READ : Mode.EXCLUSIVE;
        if (shown != null && owner != null && observer.lock.holder(keptOut) != shown.ownerId) {
            shown.setExclusiveOwnerThread(null);
        }
    }

    static boolean lacksName(Observer observer) {
        ShownHolder shown = observer.shown;
        if (shown == null || shown.getExclusiveOwnerThread() != null) {
            return false;
        }
        long holder = observer.lock.holder(Mode.EXCLUSIVE);
        return holder != ThreadIds.NONE
                && (holder != shown.unfoundId || Scheduler.nanoTime() - shown.lookedAt >= DELAY_NANOS);
    }

    static void lowerWakeWanted(Observer observer) {
        if (tryBegin(observer)) {
            try {
                observer.lock.setWakeWanted(false);
                if (observer.shown != null && observer.lock.isEmpty()) {
                    observer.shown = null;
                }
            } finally {
                observer.showing = 0;
            }
        }
    }

    /** Takes {@link Observer#showing}, unless someone has it or a holder is named. */
    private static boolean tryBegin(Observer observer) {
        if (!SHOWING.compareAndSet(observer, 0, 1)) {
            return false;
        }
        boolean begun = false;
        try {
            ShownHolder shown = observer.shown;
            begun = shown == null || shown.getExclusiveOwnerThread() == null;
            return begun;
        } finally {
            if (!begun) {
                observer.showing = 0;
            }
        }
    }
}
