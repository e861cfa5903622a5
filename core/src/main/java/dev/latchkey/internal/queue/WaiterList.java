package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.observe.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Waiters in order of arrival. No operation waits for another thread, and none allocates. */
public class WaiterList {
    /*
     * A singly linked list in the manner of Michael and Scott (1996), with deletion in two steps. A waiter is out as
     * soon as its thread field is null, and whoever comes by unlinks it later. Links and head change only by volatile
     * accesses, and three rules keep a waiter that is in from being lost:
     *
     * - A link only ever moves forward, past waiters that are out. So racing unlinkers can at worst put one back.
     * - A waiter is added only at a null link, and a waiter whose link is null is never skipped.
     * - The link END says "this one has dropped off the front; start again from the head". It also seals the last
     *   waiter, so that the list can become empty with nobody being added behind it.
     *
     * The tail is only a hint of where to start looking for the null link.
     */

    private static final Waiter END = new Waiter(null, Mode.EXCLUSIVE, Deadline.NEVER, false);
    private static final AtomicReferenceFieldUpdater<WaiterList, @Nullable Waiter> HEAD =
            AtomicReferenceFieldUpdater.newUpdater(WaiterList.class, Waiter.class, "head");
    private static final AtomicReferenceFieldUpdater<Waiter, @Nullable Waiter> NEXT =
            AtomicReferenceFieldUpdater.newUpdater(Waiter.class, Waiter.class, "next");

    static {
        END.thread = null;
    }

    private volatile @Nullable Waiter head;
    private volatile @Nullable Waiter tail;

    /** Plain, though threads may race on it: a lost count only puts off a sweep. */
    private short removalsUntilSweep;

    public final boolean isEmpty() {
        return oldest() == null;
    }

    /** Adds a waiter that has never been in a list. The caller may be another thread than the one that waits. */
    public final void add(Waiter waiter) {
        long now = Scheduler.nanoTime();
        waiter.fairness.woken(now);
        waiter.fairness.becameFirst(now);
        Waiter last = tail;
        while (true) {
            Waiter next = last == null ? END : last.next;
            if (last != null && next == null) {
                waiter.setJoinedAt(now - last.joinedAt() > 0 ? now : last.joinedAt() + 1);
                if (NEXT.compareAndSet(last, null, waiter)) {
                    break;
                }
            } else {
                last = next == END ? oldest() : next;
                waiter.setJoinedAt(now);
                if (last == null && HEAD.compareAndSet(this, null, waiter)) {
                    break;
                }
            }
        }
        tail = waiter;
    }

    /** Ends the calling thread's wait, in constant time on average. It need not have been added. */
    public final void remove(Waiter waiter) {
        waiter.thread = null;
        boolean wasHead = head == waiter;
        if (oldest() != null && !wasHead && --removalsUntilSweep <= 0) {
            removalsUntilSweep = (short) Math.min(size(), Short.MAX_VALUE); // So each removal pays for one step.
        }
    }

    /** Returns the waiter that has been in for longest. */
    public final @Nullable Waiter oldest() {
        while (true) {
            Waiter first = head;
            if (first == null || first.thread != null) {
                return first;
            }
            Waiter next = first.next;
            if (next == null) {
                NEXT.compareAndSet(first, null, END);
            } else if (HEAD.compareAndSet(this, first, next == END ? null : next)) {
                first.next = END; // A waiter that is out must not keep later ones from the collector.
                if (next == END || tail == first) {
                    tail = null;
                }
            }
        }
    }

    /** Returns the next waiter that is in, and unlinks those in between. {@code waiter} itself may have left. */
    public final @Nullable Waiter after(Waiter waiter) {
        while (true) {
            Waiter next = waiter.next;
            if (next == null || next.thread != null) {
                return next;
            }
            Waiter beyond = next == END ? END : next.next;
            if (beyond == null || beyond == END) {
                return beyond == null ? null : oldest();
            }
            NEXT.compareAndSet(waiter, next, beyond);
        }
    }

    /** Returns the waiting threads, oldest first. */
    public final List<Thread> threads() {
        return threads(waiter -> true);
    }

    /** The same, for those whose waiters pass {@code filter}. */
    public final List<Thread> threads(Predicate<Waiter> filter) {
        List<Thread> threads = new ArrayList<>();
        for (Waiter at = oldest(); at != null; at = after(at)) {
            Thread thread = at.thread;
            if (thread != null && filter.test(at)) {
                threads.add(thread);
            }
        }
        return threads;
    }

    public final boolean contains(Thread thread) {
        Waiter at = oldest();
        while (at != null && at.thread != thread) {
            at = after(at);
        }
        return at != null;
    }

    /** Counts the waiters that are in, and on the way unlinks the others. */
    public final int size() {
        int size = 0;
        for (Waiter at = oldest(); at != null; at = after(at)) {
            size++;
        }
        return size;
    }
}
