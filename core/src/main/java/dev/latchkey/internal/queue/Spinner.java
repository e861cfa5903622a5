package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** What a thread does between finding a lock held and going to sleep: look, stay away, claim a turn. */
final class Spinner {
    /*
     * 1. Look a few times, for a hold that is about to end, and try once. If that fails, the lock is reserved, or
     *    belongs to a thread in a tight loop; trading it with that one on every pass would leave both waiting for the
     *    cache line.
     * 2. Stay away for the rest of a microsecond, so that the holder runs on with the data in its own cache.
     * 3. Claim a turn, and poll. A thread in a tight loop never lets the lock be seen free, so the claim makes its next
     *    release leave the lock for a thread that has been through step 2.
     *
     * With others asleep a newcomer sleeps too, without step 3: there are more threads than cores, and turns would only
     * add cache misses. It also leaves out step 2 if it has met a tight loop, which runs fastest alone, and pauses
     * before its try to find that out. A virtual thread then leaves out all three, even as the first: it sleeps for
     * little, and the holder may need its carrier.
     *
     * A claim is a hint that nothing waits for. Whoever comes out of step 2 ends it, so one whose thread has lost its
     * core costs the others a microsecond, once. Only the claimant polls; any other thread goes on staying away.
     */

    /** Together some 400 ns. Without them, sections of a few hundred nanoseconds lost a third on a busy machine. */
    private static final int QUICK_LOOKS = 6;

    /** Time for a tight loop on another core to take the lock again. Without it, 8 such threads lost a third. */
    private static final int PAUSES_FOR_A_RELOCK = 3;

    /**
     * With the quick looks, a microsecond. At half of it light loads trade the lock too often, and at twice it threads
     * that answer each other lose a third.
     */
    private static final long STAY_AWAY_NANOS = 600;

    /** About what it costs to sleep and be woken. */
    private static final long POLL_NANOS = 12_000;

    /** A poll is quicker than a reading of the clock. */
    private static final int POLLS_PER_READING = 8;

    private static final AtomicReferenceFieldUpdater<Spinner, @Nullable Thread> CLAIMANT =
            AtomicReferenceFieldUpdater.newUpdater(Spinner.class, Thread.class, "claimant");

    private volatile @Nullable Thread claimant;

    /** Returns whether it took the lock. {@code first} is the caller's waiter, or null if it is not in the line. */
    boolean spin(WaitQueue lock, Mode mode, @Nullable Waiter first) {
        if (ThreadIds.isVirtual(Thread.currentThread())
                && (first == null ? lock.oldest() : lock.after(first)) != null) {
            endAnyClaim(lock);
            return false;
        }
        boolean crowded = first == null && !lock.isEmpty();
        boolean retaken = false;
        for (int look = 0; !retaken && look < Scheduler.spinRounds(QUICK_LOOKS); look++) {
            Scheduler.pause(look);
            if (lock.looksFree(mode)) {
                Scheduler.pause(crowded ? PAUSES_FOR_A_RELOCK : 0);
                if (tryTake(lock, mode, first, Standing.NEWCOMER)) {
                    return true;
                }
                retaken = true;
            }
        }
        if (crowded && retaken) {
            return false;
        }
        stayAway();
        endAnyClaim(lock);
        return tryTake(lock, mode, first, Standing.PATIENT) || (!crowded && poll(lock, mode, first));
    }

    private boolean poll(WaitQueue lock, Mode mode, @Nullable Waiter first) {
        Thread me = Thread.currentThread();
        long start = Scheduler.nanoTime();
        boolean taken = false;
        for (int poll = 1; !taken && poll <= Scheduler.spinRounds(Integer.MAX_VALUE); poll++) {
            boolean claims = claimant == me || (claimant == null && CLAIMANT.compareAndSet(this, null, me));
            if (!claims) {
                stayAway();
            } else if (lock.fair || lock.isTurnClaimed()) {
                Scheduler.pause(1);
            } else {
                lock.setTurnClaimed(true);
            }
            taken = tryTake(lock, mode, first, Standing.PATIENT);
            if (!taken && (!claims || poll % POLLS_PER_READING == 0) && Scheduler.nanoTime() - start >= POLL_NANOS) {
                break;
            }
        }
        try {
            if (taken || claimant == me) {
                endClaim(lock);
            }
        } catch (StackOverflowError e) {
            claimant = null; // The caller may hold the lock, and must return. The next thread lowers the flag.
        }
        return taken;
    }

    private static void stayAway() {
        if (Scheduler.spinRounds(1) > 0) {
            Scheduler.spinFor(STAY_AWAY_NANOS);
        }
    }

    private void endAnyClaim(WaitQueue lock) {
        if (claimant != null || lock.isTurnClaimed()) {
            endClaim(lock);
        }
    }

    private void endClaim(WaitQueue lock) {
        lock.setTurnClaimed(false);
        claimant = null;
    }

    private static boolean tryTake(WaitQueue lock, Mode mode, @Nullable Waiter first, Standing newcomers) {
        return first == null
                ? lock.tryTake(mode, newcomers)
                : lock.first() == first && lock.tryFor(first, Standing.FIRST);
    }
}
