package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.relax.Relax;

/**
 * What the exclusive spinning locks share: a {@link Relax}, polling for the waits that may give up, and conditions.
 *
 * <p>It is public only because the compiler infers it for an expression that mixes its subclasses. Declare a {@link
 * RawLock} instead:
 *
 * <pre>{@code
 * List<RawLock> locks = List.of(new SpinLock(), new TicketLock());
 * }</pre>
 */
public abstract sealed class AbstractSpinLock extends OwnedLock permits SpinLock, QueueLock {
    /*
     * These locks release with a release store, which the next holder's volatile read or atomic instruction pairs with.
     * No waiter sleeps without a timer, so there is no wake-up to lose.
     */

    final Relax relax;

    AbstractSpinLock(Relax relax) {
        this.relax = Polling.require(relax);
    }

    /** Waits for as long as it takes. If {@code relax} throws, so does this, without the lock. */
    abstract void acquire(Relax relax);

    /** Waits for the lock after a condition's wait, without allocating or throwing: not by the user's strategy. */
    void reacquire() {
        acquire(Relax.ADAPTIVE);
    }

    /** Releases the lock, which is held. */
    abstract void release();

    @Override
    final boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
        refuseRelock();
        Regions.checkWait(name());
        if (interruptible) {
            return Polling.acquire(this, relax, deadline, true);
        }
        acquire(relax);
        return true;
    }

    @Override
    final boolean looksFree() {
        return holder() == ThreadIds.NONE;
    }

    @Override
    public void forceUnlock() {
        if (holder() != ThreadIds.NONE) {
            release();
        }
    }

    @Override
    void releaseDuring(Runnable sleep) {
        release();
        sleep.run();
        if (!tryInTurn()) {
            reacquire();
        }
    }

    /** Test and test-and-set: the read lets waiters share the cache line until the lock looks free. */
    final boolean tryWord() {
        return word() == FREE && compareAndSetWord(FREE, ThreadIds.current());
    }
}
