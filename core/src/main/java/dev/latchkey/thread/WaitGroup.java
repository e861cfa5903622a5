package dev.latchkey.thread;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.event.EventQueue;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.observe.Regions;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts unfinished work, and lets threads wait until there is none. Unlike a {@link CountDownLatch}, the count can
 * grow, also after it has been zero.
 *
 * <pre>{@code
 * WaitGroup pending = new WaitGroup();
 * pending.add(1);
 * new Thread(pending::done).start();
 * pending.await();
 * }</pre>
 *
 * <p>A wait ends once the count has been zero, even if it has risen again since. What was written before {@link
 * #done()} is visible after that wait.
 */
public final class WaitGroup {
    /** How often the count has reached zero, in the high half, and the count. */
    private final AtomicLong state = new AtomicLong();

    private final EventQueue waiters = new EventQueue();

    /** Creates a group whose count is zero. */
    public WaitGroup() {}

    /**
     * Adds {@code n}, which may be negative, to the count.
     *
     * @throws IllegalArgumentException if that would take it below zero or past {@link Integer#MAX_VALUE}
     */
    public void add(int n) {
        if (!change(n)) {
            throw new IllegalArgumentException("Adding " + n + " would take the count of this " + this
                    + (n < 0 ? " below zero" : " past its limit, " + Integer.MAX_VALUE));
        }
    }

    /**
     * Takes one off the count.
     *
     * @throws IllegalStateException if it is zero
     */
    public void done() {
        if (!change(-1)) {
            throw new IllegalStateException(
                    "done() would take this WaitGroup below zero; call add before the work starts");
        }
    }

    private boolean change(int n) {
        while (true) {
            long seen = state.get();
            int count = (int) seen + n;
            if (count < 0) { // Overflow too.
                return false;
            }
            if (count == 0) {
                StackRoom.reserve();
            }
            if (state.compareAndSet(seen, seen + n + (count == 0 ? 1L << 32 : 0))) {
                if (count == 0) {
                    waiters.wakeAll();
                }
                return true;
            }
        }
    }

    /** Waits until the count is zero. */
    public void await() throws InterruptedException {
        awaitZero(Deadline.NEVER);
    }

    /** Waits up to {@code timeout}, and returns whether the count reached zero. Zero or less looks once. */
    @CheckReturnValue
    public boolean await(Duration timeout) throws InterruptedException {
        return awaitZero(Deadline.after(timeout));
    }

    private boolean awaitZero(long deadline) throws InterruptedException {
        Interrupts.throwIfInterrupted();
        long seen = state.get();
        if (Settings.CHECKS || (int) seen > 0) {
            Regions.checkWait("WaitGroup", deadline);
        }
        return (int) seen == 0 || waiters.await(() -> state.get() >> 32 != seen >> 32, this, deadline);
    }

    /** Shows the count. */
    @Override
    public String toString() {
        return "WaitGroup[" + state.intValue() + "]";
    }
}
