package dev.latchkey.internal.event;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.queue.Engine;
import dev.latchkey.internal.queue.Waiter;
import dev.latchkey.internal.queue.WaiterList;
import dev.latchkey.internal.queue.Watchdog;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;

/** The threads that wait for something that is recorded elsewhere, in a volatile field. */
public final class EventQueue {
    /*
     * A waiter joins, arms and then reads the field; the cause of the event writes the field and then reads the list.
     * So one sees the other. The cause wakes every waiter itself, since one that was to pass it on might never run.
     * Waiters have no timer, so the cause makes sure of its stack before it writes.
     */

    private static volatile boolean prepared;

    private final WaiterList waiters;
    private final EventSpin spin;

    public EventQueue() {
        prepare();
        waiters = new WaiterList();
        spin = new EventSpin();
    }

    /** Loads what waits for events need, as {@link Engine#prepare} does for locks. */
    public static void prepare() {
        if (!prepared) {
            Engine.prepare();
            LateClasses.initialize(lookup(), EventWaiter.class, EventSpin.class, OptionalLong.class);
            prepared = true;
        }
    }

    /** Returns true as soon as {@code happened}, which only looks, does, and false at the deadline. */
    public boolean await(BooleanSupplier happened, Object blocker, long deadline) throws InterruptedException {
        if (happened.getAsBoolean() || spin.until(happened, deadline)) {
            return true;
        }
        StackRoom.reserve();
        EventWaiter waiter = new EventWaiter(null, deadline, true);
        waiters.add(waiter);
        boolean came;
        try {
            do {
                came = happened.getAsBoolean(); // Before the check, so that an interrupt wins over a later event.
            } while (!waiter.isInterrupted() && !came && waiter.await(blocker, Deadline.FOREVER));
        } finally {
            waiters.remove(waiter);
        }
        return waiter.conclude(came && !waiter.isInterrupted());
    }

    /** Call {@link StackRoom#reserve}, write the field, and then call this. */
    public void wakeAll() {
        for (Waiter at = waiters.oldest(); at != null; at = waiters.after(at)) {
            Watchdog.wakeSurely(at);
        }
    }
}
