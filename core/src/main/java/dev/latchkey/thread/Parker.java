package dev.latchkey.thread;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.event.EventQueue;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Regions;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts one thread to sleep until another gives it a token.
 *
 * <pre>{@code
 * Parker parker = new Parker();
 * Parker.Unparker unparker = parker.unparker();
 * new Thread(unparker::unpark).start();
 * parker.park();
 * }</pre>
 *
 * <p>There is one token, which may be given before it is needed and does not add up. Unlike the permit of {@link
 * LockSupport} it belongs to this object alone, and a park never returns without it. What was written before {@link
 * Unparker#unpark()} is visible after the park that takes the token, even if the token was already there.
 *
 * <p>Any thread may park, one at a time; a second gets {@link IllegalStateException}. An interrupt, also one that is
 * pending on entry, throws {@link InterruptedException} and leaves the token.
 */
public final class Parker {
    /*
     * The unparker writes even a token that is there, since that write is what publishes its data.
     */

    /** The side of a {@link Parker} that gives the token. Any number of threads may share it. */
    public final class Unparker {
        private Unparker() {}

        /** Makes the token available, and wakes the parked thread if there is one. It never waits. */
        public void unpark() {
            StackRoom.reserve();
            token.set(true);
            waiters.wakeAll();
        }
    }

    private static final AtomicReferenceFieldUpdater<Parker, @Nullable Thread> PARKED =
            AtomicReferenceFieldUpdater.newUpdater(Parker.class, Thread.class, "parked");

    private final AtomicBoolean token = new AtomicBoolean();
    private final EventQueue waiters = new EventQueue();
    private final BooleanSupplier hasToken = token::get;
    private volatile @Nullable Thread parked;
    private final Unparker unparker = new Unparker();

    /** Creates a parker with no token. */
    public Parker() {}

    /** Returns the handle that wakes this parker. */
    public Unparker unparker() {
        return unparker;
    }

    /** Waits for the token, and takes it. */
    public void park() throws InterruptedException {
        takeToken(Deadline.NEVER);
    }

    /** Waits up to {@code timeout}, and returns whether it took the token. Zero or less takes one that is there. */
    public boolean park(Duration timeout) throws InterruptedException {
        return takeToken(Deadline.after(timeout));
    }

    /**
     * Waits until {@code deadline}, and returns whether it took the token. A past deadline takes one that is there.
     * Setting the system clock forward does not shorten a wait that has begun.
     */
    public boolean parkUntil(Instant deadline) throws InterruptedException {
        requireNonNull(deadline, "deadline");
        do {
            if (park(Duration.between(Scheduler.now(), deadline))) {
                return true;
            }
        } while (Scheduler.now().isBefore(deadline));
        return false;
    }

    private boolean takeToken(long deadline) throws InterruptedException {
        Interrupts.throwIfInterrupted();
        if (Settings.CHECKS || !token.get()) {
            Regions.checkWait("Parker", deadline);
        }
        if (!PARKED.compareAndSet(this, null, Thread.currentThread())) {
            throw new IllegalStateException(ThreadIds.currentName() + " cannot park here, where "
                    + Objects.toString(parked, "another thread") + " is parked; give each thread a Parker of its own");
        }
        try {
            return waiters.await(hasToken, this, deadline) && token.getAndSet(false);
        } finally {
            parked = null;
        }
    }

    /** Says whether the token is there. */
    @Override
    public String toString() {
        return token.get() ? "Parker[token]" : "Parker[no token]";
    }
}
