package dev.latchkey.locks;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.spin.Attempts;
import dev.latchkey.internal.spin.TurnTaking;
import dev.latchkey.relax.Relax;

/** Waiting for a spinning lock without a place in any queue. */
final class Polling {
    static {
        Handles.initialize(lookup(), Attempts.class, TurnTaking.class, Relax.class, StackRoom.class, Deadline.class);
    }

    private Polling() {}

    /** Checks a constructor's argument. */
    static Relax require(Relax relax) {
        return requireNonNull(relax, "relax");
    }

    /** Relaxes and tries by turns, after a first try has failed. */
    static void acquire(AbstractLock lock, Relax relax) {
        int attempt = 0;
        do {
            relax.relax(attempt);
            attempt = Attempts.next(attempt);
        } while (!lock.tryInTurn());
    }

    /** The same, but returns false at the deadline. An interrupt that comes before the release wins. */
    static boolean acquire(AbstractLock lock, Relax relax, long deadline, boolean interruptible)
            throws InterruptedException {
        for (int attempt = 0; !Deadline.hasPassed(deadline); attempt = Attempts.next(attempt)) {
            relax.relax(attempt);
            boolean free = lock.looksFree(); // Before the check, as in WaitQueue.tryFor.
            if (interruptible) {
                Interrupts.throwIfInterrupted();
            }
            if (free && lock.tryInTurn()) {
                return true;
            }
        }
        return false;
    }
}
