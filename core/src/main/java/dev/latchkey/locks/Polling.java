package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.Attempts;
import dev.latchkey.internal.Handles;
import dev.latchkey.internal.Platform;
import dev.latchkey.relax.Relax;

/** Waiting for a spinning lock without a place in any queue. */
final class Polling {
    static {
        Handles.initialize(Attempts.class, Relax.class);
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
            if (lock.tryWhileSpinning()) {
                return true;
            }
        }
        return false;
    }

    /**
     * How the thread of a condition gets a spinning lock back: a signal wakes it, and it competes like any other. It
     * waits with {@link Relax#ADAPTIVE}, since a strategy that threw here would lose the signal.
     */
    abstract static class Return implements ExclusiveLock.Reentry {
        private final Thread thread = Thread.currentThread();

        @Override
        public final void invite() {
            Platform.unpark(thread);
        }
    }
}
