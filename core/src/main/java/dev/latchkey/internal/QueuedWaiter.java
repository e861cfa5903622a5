package dev.latchkey.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A waiter that stands in a first-in, first-out queue. Joining and leaving take constant time from any position. */
public abstract class QueuedWaiter extends Waiter {
    /*
     * The queue is a doubly linked ring. Its host has a single volatile field, which points to the head and is null
     * when nobody waits, so an idle host retains nothing. The ring and that field change only under the host's Latch.
     * Wakers read the field without it.
     */

    static {
        Handles.initialize(Latch.class, StackRoom.class, Platform.class, LockSupport.class);
    }

    private QueuedWaiter previous = this;
    private QueuedWaiter next = this;
    private volatile boolean queued;

    protected QueuedWaiter() {}

    /** The object that owns the queue. */
    protected abstract Object host();

    /** Reads the host's volatile field. */
    protected abstract @Nullable QueuedWaiter head();

    /** Writes the host's volatile field. */
    protected abstract void setHead(@Nullable QueuedWaiter head);

    /** Runs under the latch just before this waiter is published as the head. */
    protected void becomingHead() {}

    /** Whether this waiter joins at the front. */
    protected boolean goesFirst() {
        return false;
    }

    public final boolean isQueued() {
        return queued;
    }

    public final boolean isHead() {
        return head() == this;
    }

    /** Joins the queue. The caller may be another thread than the one that waits. */
    public final void enqueue() {
        Latch latch = Latch.acquire(host());
        try {
            QueuedWaiter head = head();
            if (head == null || goesFirst()) {
                becomingHead();
                setHead(this);
            }
            if (head != null) {
                previous = head.previous;
                next = head;
                previous.next = this;
                head.previous = this;
            }
            queued = true;
        } finally {
            latch.release();
        }
    }

    /** Leaves the queue. Of several threads that race to remove one waiter, exactly one gets true. */
    public final boolean dequeue() {
        Latch latch = Latch.acquire(host());
        try {
            if (!queued) {
                return false;
            }
            if (next == this) {
                setHead(null);
            } else if (isHead()) {
                next.becomingHead();
                setHead(next);
            }
            previous.next = next;
            next.previous = previous;
            previous = this;
            next = this;
            queued = false;
            return true;
        } finally {
            latch.release();
        }
    }

    /** Returns the threads in a queue, head first. */
    public static List<Thread> threads(Object host, Supplier<@Nullable QueuedWaiter> headField) {
        List<Thread> threads = new ArrayList<>();
        Latch latch = Latch.acquire(host);
        try {
            QueuedWaiter head = headField.get();
            for (QueuedWaiter at = head; at != null; at = at.next == head ? null : at.next) {
                threads.add(at.thread());
            }
        } finally {
            latch.release();
        }
        return threads;
    }
}
