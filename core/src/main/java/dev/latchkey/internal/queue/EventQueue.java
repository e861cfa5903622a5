package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.observe.Mode;
import java.util.function.BooleanSupplier;

/** The threads that wait for something that is recorded elsewhere, in a volatile field. */
public final class EventQueue {
    /*
     * A waiter joins, arms and then reads the field; the cause of the event writes the field and then reads the list.
     * So one sees the other. The cause wakes every waiter itself, since one that was to pass it on might never run.
     */

    static {
        WaitQueue.prepare();
    }

    private final WaiterList waiters = new WaiterList();
    private final EventSpin spin = new EventSpin();

    /**
     * Returns true as soon as {@code happened} does, and false at the deadline or on an interrupt, whose flag it keeps.
     */
    public boolean await(BooleanSupplier happened, Object blocker, long deadline) {
        if (happened.getAsBoolean() || spin.until(happened, deadline)) {
            return true;
        }
        StackRoom.reserve();
        Waiter waiter = new Waiter(null, Mode.EXCLUSIVE, deadline, true);
        waiters.add(waiter);
        try {
            while (!happened.getAsBoolean()) {
                if (!waiter.awaitEvent(blocker)) {
                    return false;
                }
            }
            return true;
        } finally {
            waiters.remove(waiter);
        }
    }

    /** Call this after the write. Should it throw, the waiters' rechecks find the event. */
    public void wakeAll() {
        for (Waiter at = waiters.oldest(); at != null; at = waiters.after(at)) {
            at.wake();
        }
    }
}
