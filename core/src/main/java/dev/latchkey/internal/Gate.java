package dev.latchkey.internal;

import org.jspecify.annotations.Nullable;

/** Holds threads until it is opened, once and for good. What was written before the opening is visible after it. */
public final class Gate {
    /*
     * A waiter joins the queue and then reads the flag; the opener sets the flag and then empties the queue. All are
     * volatile accesses, so the waiter sees the flag or the opener sees the waiter.
     */

    private volatile boolean open;
    private volatile @Nullable QueuedWaiter head;

    public boolean isOpen() {
        return open;
    }

    public void open() {
        open = true;
        for (QueuedWaiter first = head; first != null; first = head) {
            first.wake();
            first.dequeue();
        }
    }

    /** Returns false at the deadline or, if {@code interruptible}, on an interrupt. The flag is kept either way. */
    public boolean await(Object blocker, long deadline, boolean interruptible) {
        if (open) {
            return true;
        }
        StackRoom.reserve();
        QueuedWaiter waiter = new GateWaiter();
        waiter.enqueue();
        try {
            return waiter.await(blocker, deadline, interruptible);
        } finally {
            waiter.dequeue();
            if (open) {
                open(); // Helps the opener, who may have run out of stack or memory after waking this thread.
            }
        }
    }

    private final class GateWaiter extends QueuedWaiter {
        @Override
        protected Object host() {
            return Gate.this;
        }

        @Override
        protected @Nullable QueuedWaiter head() {
            return head;
        }

        @Override
        protected void setHead(@Nullable QueuedWaiter waiter) {
            head = waiter;
        }

        @Override
        protected boolean attempt() {
            return open;
        }
    }
}
