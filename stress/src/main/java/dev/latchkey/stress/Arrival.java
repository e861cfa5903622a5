package dev.latchkey.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.latchkey.internal.jvm.Scheduler;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.openjdk.jcstress.annotations.Outcome;

/**
 * The holder unlocks just as a waiter goes to sleep, and the waiter must wake. The holder's delay sweeps the time that
 * a waiter spins, so that some rounds land in the window where an unfenced release misses it.
 */
@Outcome(id = "TERMINATED", expect = ACCEPTABLE, desc = "The waiter got the lock")
@Outcome(id = "STALE", expect = FORBIDDEN, desc = "The wake-up was lost")
public class Arrival {
    private static final int LONGEST_DELAY_NANOS = 60_000;

    private final Lock held;
    private final Lock wanted;
    private volatile boolean locked;
    private volatile boolean arriving;

    public Arrival(Lock lock) {
        this(lock, lock);
    }

    public Arrival(Lock held, Lock wanted) {
        this.held = held;
        this.wanted = wanted;
    }

    public final void arrive() {
        while (!locked) {
            Thread.onSpinWait();
        }
        arriving = true;
        wanted.lock();
        try {
            locked = false;
        } finally {
            wanted.unlock();
        }
    }

    public final void holdAndRelease() {
        held.lock();
        try {
            locked = true;
            while (!arriving) {
                Thread.onSpinWait();
            }
            dawdle();
        } finally {
            held.unlock();
        }
    }

    static void dawdle() {
        Scheduler.spinFor(ThreadLocalRandom.current().nextInt(LONGEST_DELAY_NANOS));
    }
}
