package dev.latchkey.thread;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Gate;
import dev.latchkey.internal.Handles;
import dev.latchkey.internal.Interrupts;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.Settings;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;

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
    /** The count, and the gate that opens when it next reaches zero. Replaced whole. */
    private record State(int count, Gate gate) {}

    private static final VarHandle STATE = Handles.field(MethodHandles.lookup(), "state", State.class);

    private volatile State state = new State(0, new Gate());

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
            State before = state;
            int count = before.count + n;
            if (count < 0) { // Overflow too.
                return false;
            }
            if (STATE.compareAndSet(this, before, new State(count, count == 0 ? new Gate() : before.gate))) {
                if (count == 0) {
                    before.gate.open();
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
        State now = state;
        if (Settings.CHECKS || now.count > 0) {
            Regions.checkWait("WaitGroup", deadline);
        }
        return now.count == 0 || Interrupts.unlessInterrupted(now.gate.await(this, deadline, true));
    }

    /** Shows the count. */
    @Override
    public String toString() {
        return "WaitGroup[" + state.count + "]";
    }
}
