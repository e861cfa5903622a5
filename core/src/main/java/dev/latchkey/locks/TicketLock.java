package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.relax.Relax;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A spinning lock that serves {@link #lock()} strictly in order of arrival. It is not reentrant.
 *
 * <pre>{@code
 * Mutex<List<String>> log = Mutex.of(new ArrayList<>(), new TicketLock());
 * log.run(lines -> lines.add("in turn"));
 * }</pre>
 *
 * <p>A ticket cannot be handed back, so the timed and interruptible forms poll and keep no place: they succeed only at
 * a moment when nobody is queued. With more threads than cores, each turn waits for its thread to be scheduled.
 *
 * <p>With {@link Relax#ADAPTIVE}, a thread that finds the lock held twice in quick succession pauses for a few
 * microseconds before it draws its ticket, so that the holder can run on. With any other strategy it draws at once.
 */
public final class TicketLock extends QueueLock {
    /*
     * Reed and Kanodia's sequencer and event count. The lock is free when next == serving. The counters are compared
     * only for equality, so they may wrap.
     */

    private static final AtomicLongFieldUpdater<TicketLock> NEXT =
            AtomicLongFieldUpdater.newUpdater(TicketLock.class, "next");
    private static final AtomicLongFieldUpdater<TicketLock> SERVING =
            AtomicLongFieldUpdater.newUpdater(TicketLock.class, "serving");

    private volatile long next;
    private volatile long serving;

    /** Creates a lock that waits with {@link Relax#ADAPTIVE}. */
    public TicketLock() {
        this(Relax.ADAPTIVE);
    }

    /** Creates a lock that waits with {@code relax}. */
    public TicketLock(Relax relax) {
        super(relax);
    }

    /** Starts the counters anywhere, to test their wrapping. */
    TicketLock(long firstTicket) {
        this();
        next = firstTicket;
        serving = firstTicket;
    }

    @Override
    boolean tryInTurn() {
        long me = ThreadIds.current();
        long ticket = serving;
        if (next != ticket || !NEXT.compareAndSet(this, ticket, ticket + 1)) {
            return false;
        }
        try {
            setWordRelease(me);
        } catch (StackOverflowError e) {
            word = me;
        }
        return true;
    }

    @Override
    public void unlock() {
        requireHeldToUnlock();
        release();
    }

    /** Returns whether any thread holds the lock, or is being handed it. */
    @Override
    public boolean isLocked() {
        long ticket = serving;
        return next != ticket;
    }

    @Override
    void acquire(Relax relax) {
        long me = ThreadIds.current();
        beforeJoining();
        long ticket = NEXT.getAndAdd(this, 1L);
        Throwable failure = serving == ticket ? null : awaitTurn(relax, ticket, null);
        setWordRelease(me);
        if (failure != null) {
            release();
            throw Throwables.rethrow(failure);
        }
    }

    @Override
    boolean hasTurn(long ticket, McsLock.@Nullable Node node) {
        return serving == ticket;
    }

    @Override
    void release() {
        setWordRelease(FREE);
        long following = serving + 1; // Only the holder writes it, and the next one's volatile read acquires.
        try {
            SERVING.lazySet(this, following);
        } catch (StackOverflowError e) {
            serving = following;
        }
    }
}
