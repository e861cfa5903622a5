package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.spin.Attempts;
import dev.latchkey.internal.spin.TurnTaking;
import dev.latchkey.relax.Relax;

/** Waiting for a spinning lock without a place in any queue. */
final class Polling {
    static {
        Handles.initialize(Attempts.class, TurnTaking.class, Relax.class);
    }

    private Polling() {}

    /** Checks a constructor's argument. */
    static Relax require(Relax relax) {
        return requireNonNull(relax, "relax");
    }

    /** Relaxes and tries by turns, after a first try has failed. */
    static boolean acquire(AbstractLock lock, Relax relax, long deadline, boolean interruptible) {
        for (int attempt = 0; !Attempts.shouldGiveUp(deadline, interruptible); attempt = Attempts.next(attempt)) {
            relax.relax(attempt);
            if (lock.tryInTurn()) {
                return true;
            }
        }
        return false;
    }
}
