package dev.latchkey.locks;

import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.spin.Attempts;
import dev.latchkey.internal.spin.TurnTaking;
import dev.latchkey.relax.Relax;
import org.jspecify.annotations.Nullable;

/**
 * A spinning lock whose waiters take a place in a queue, which they cannot give up.
 *
 * <p>It is public only because the compiler infers it for an expression that mixes its subclasses. Declare a {@link
 * RawLock} instead:
 *
 * <pre>{@code
 * List<RawLock> locks = List.of(new TicketLock(), new McsLock());
 * }</pre>
 */
public abstract sealed class QueueLock extends AbstractSpinLock permits TicketLock, McsQueue {
    /*
     * The word only records the holder. A release store is more than enough: the queue orders one holder after the
     * last, and a thread reads its own id there only between its own two stores. Where the stack may be nearly full, a
     * failure of that call falls back on a store that needs none, so that no hold is left without its record.
     */

    /**
     * Where the attempt count restarts when the queue moves: past the pauses of the standard strategies, and short of
     * their sleeps. Without this, one long stall puts the whole queue to sleep, and sleepers then keep each other
     * waiting for long enough to stay asleep.
     */
    private static final int RESTART_ATTEMPT = 8;

    QueueLock(Relax relax) {
        super(relax);
    }

    /** Runs before a thread takes its place. A lock that was given another strategy waits in that way alone. */
    final void beforeJoining() {
        StackRoom.reserve();
        if (relax == Relax.ADAPTIVE) {
            TurnTaking.giveWay();
        }
    }

    /** Whether the waiter with this ticket or node, whichever the lock uses, is at the front. */
    abstract boolean hasTurn(long ticket, McsLock.@Nullable Node node);

    /**
     * Waits for the turn. If {@code relax} throws, the wait goes on with the default strategy, since those behind
     * depend on this waiter, and the throwable is returned for the caller to throw once it has passed the turn on.
     */
    final @Nullable Throwable awaitTurn(Relax relax, long ticket, McsLock.@Nullable Node node) {
        Throwable failure = null;
        long lastHolder = FREE;
        for (int attempt = 0; !hasTurn(ticket, node); attempt = Attempts.next(attempt)) {
            if (attempt >= RESTART_ATTEMPT) {
                long holder = word();
                attempt = holder == lastHolder ? attempt : RESTART_ATTEMPT;
                lastHolder = holder;
            }
            try {
                (failure == null ? relax : Relax.ADAPTIVE).relax(attempt);
            } catch (Throwable t) {
                failure = failure == null ? t : failure;
            }
        }
        return failure;
    }
}
