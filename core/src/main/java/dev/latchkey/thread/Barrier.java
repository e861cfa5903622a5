package dev.latchkey.thread;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.Attempts;
import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Gate;
import dev.latchkey.internal.Interrupts;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.ShortWait;
import dev.latchkey.relax.Relax;
import java.time.Duration;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Holds threads until a set number of them have arrived, round after round.
 *
 * <pre>{@code
 * Barrier barrier = new Barrier(2);
 * Scope.run(scope -> {
 *     for (int i = 0; i < 2; i++) {
 *         scope.spawn(() -> {
 *             if (barrier.await()) {
 *                 System.out.println("both are here");
 *             }
 *         });
 *     }
 * });
 * }</pre>
 *
 * <p>What each thread wrote before a round is visible to all after it. Unlike a {@link CyclicBarrier} it never breaks:
 * a waiter that is interrupted or times out withdraws its arrival, and the others go on waiting. If the round completes
 * before it can withdraw, it passes like the others, and keeps its interrupt flag.
 */
public final class Barrier {
    /*
     * Each round is an object of its own, so a fast thread that comes back counts towards the next round and cannot
     * disturb this one. Arriving and withdrawing are compare-and-sets on the round's count, and a full count is final,
     * which settles the race between the last arrival and a withdrawal.
     */

    private static final class Round {
        final AtomicInteger arrived = new AtomicInteger();
        final Gate gate = new Gate();
    }

    private enum Result {
        LEADER,
        FOLLOWER,
        WITHDRAWN
    }

    private final int parties;
    private final @Nullable Relax relax;
    private volatile Round round = new Round();

    /**
     * Creates a barrier whose waiters spin briefly and then sleep.
     *
     * @throws IllegalArgumentException if {@code parties} is less than 1
     */
    public Barrier(int parties) {
        this.parties = checked(parties);
        this.relax = null;
    }

    /**
     * Creates a barrier whose waiters only spin, with {@code relax}. A waiter whose strategy throws withdraws if it
     * can.
     *
     * @throws IllegalArgumentException if {@code parties} is less than 1
     */
    public Barrier(int parties, Relax relax) {
        this.parties = checked(parties);
        this.relax = requireNonNull(relax, "relax");
    }

    private static int checked(int parties) {
        if (parties < 1) {
            throw new IllegalArgumentException("A Barrier needs at least 1 party, not " + parties);
        }
        return parties;
    }

    /** Waits for the other parties. Returns true to exactly one thread of each round, the last to arrive. */
    public boolean await() throws InterruptedException {
        return arrive(Deadline.NEVER) == Result.LEADER;
    }

    /**
     * Like {@link #await()}, but waits at most {@code timeout}.
     *
     * @throws TimeoutException if the round is not complete by then
     */
    public boolean await(Duration timeout) throws InterruptedException, TimeoutException {
        Result result = arrive(Deadline.after(timeout));
        if (result == Result.WITHDRAWN) {
            throw new TimeoutException("Not all " + parties + " parties arrived within " + timeout);
        }
        return result == Result.LEADER;
    }

    private Result arrive(long deadline) throws InterruptedException {
        Regions.checkWaitingForm("Barrier", deadline);
        Interrupts.throwIfInterrupted();
        while (true) {
            Round current = round;
            int arrived = current.arrived.get();
            if (arrived == parties) {
                Platform.yieldProcessor(); // The leader is about to start the next round.
            } else if (arrived < parties - 1) {
                Regions.checkWait("Barrier", deadline);
                if (current.arrived.compareAndSet(arrived, arrived + 1)) {
                    return Interrupts.unlessInterrupted(follow(current, deadline)) ? Result.FOLLOWER : Result.WITHDRAWN;
                }
            } else {
                Round next = new Round();
                if (current.arrived.compareAndSet(arrived, parties)) {
                    round = next;
                    current.gate.open();
                    return Result.LEADER;
                }
            }
        }
    }

    private boolean follow(Round current, long deadline) {
        boolean passed = false;
        try {
            passed = awaitGate(current.gate, deadline);
        } finally {
            passed = passed || !withdraw(current);
        }
        return passed;
    }

    /** Allocates nothing, since it also runs when waiting has failed for lack of memory. */
    private boolean withdraw(Round current) {
        for (int arrived = current.arrived.get(); arrived < parties; arrived = current.arrived.get()) {
            if (current.arrived.compareAndSet(arrived, arrived - 1)) {
                return true;
            }
        }
        return false;
    }

    private boolean awaitGate(Gate gate, long deadline) {
        if (relax == null) {
            return ShortWait.until(gate::isOpen, deadline) || gate.await(this, deadline, true);
        }
        for (int attempt = 0; !gate.isOpen(); attempt = Attempts.next(attempt)) {
            if (Attempts.shouldGiveUp(deadline, true)) {
                return false;
            }
            relax.relax(attempt);
        }
        return true;
    }

    /** Says how many parties are waiting. */
    @Override
    public String toString() {
        return "Barrier[" + round.arrived + " of " + parties + " arrived]";
    }
}
