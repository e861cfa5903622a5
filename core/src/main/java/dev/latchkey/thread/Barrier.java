package dev.latchkey.thread;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.event.EventQueue;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.spin.Attempts;
import dev.latchkey.relax.Relax;
import java.time.Duration;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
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
     * The state is the number of the round, in the high half, and how many have arrived in it. Arriving, withdrawing
     * and starting the next round are each one compare-and-set, which settles the race between the last arrival and a
     * withdrawal. A fast thread that comes back counts towards the next round, and cannot disturb this one.
     */

    private static final long ONE_ROUND = 1L << 32;

    private enum Result {
        LEADER,
        FOLLOWER,
        WITHDRAWN
    }

    private final int parties;
    private final @Nullable Relax relax;
    private final AtomicLong state = new AtomicLong();
    private final EventQueue waiters = new EventQueue();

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
        StackRoom.reserve();
        while (true) {
            long seen = state.get();
            if ((int) seen < parties - 1) {
                Regions.checkWait("Barrier", deadline);
                if (state.compareAndSet(seen, seen + 1)) {
                    return follow(seen >> 32, deadline) ? Result.FOLLOWER : Result.WITHDRAWN;
                }
            } else if (state.compareAndSet(seen, seen - (int) seen + ONE_ROUND)) {
                waiters.wakeAll();
                return Result.LEADER;
            }
        }
    }

    private boolean follow(long round, long deadline) throws InterruptedException {
        boolean passed = false;
        boolean interrupted = false;
        try {
            BooleanSupplier over = () -> state.get() >> 32 != round;
            if (relax == null) {
                passed = waiters.await(over, this, deadline);
            } else {
                Pools.block(() -> poll(over, relax, deadline));
            }
        } catch (InterruptedException e) {
            interrupted = true;
        } finally {
            passed = passed || !withdraw(round);
        }
        if (interrupted && !passed) {
            throw Interrupts.exception();
        }
        if (interrupted) {
            Interrupts.restore();
        }
        return passed;
    }

    private static void poll(BooleanSupplier over, Relax relax, long deadline) {
        for (int attempt = 0; !over.getAsBoolean() && !Deadline.hasPassed(deadline); attempt = Attempts.next(attempt)) {
            relax.relax(attempt);
            if (Thread.interrupted()) {
                throw Throwables.rethrow(Interrupts.exception());
            }
        }
    }

    /** Allocates nothing, since it also runs when waiting has failed for lack of memory. */
    private boolean withdraw(long round) {
        for (long seen = state.get(); seen >> 32 == round; seen = state.get()) {
            if (state.compareAndSet(seen, seen - 1)) {
                return true;
            }
        }
        return false;
    }

    /** Says how many parties are waiting. */
    @Override
    public String toString() {
        return "Barrier[" + state.intValue() + " of " + parties + " arrived]";
    }
}
