package dev.latchkey.thread;

import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.Throwables;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The threads of one {@link Scope}, in a list that takes no lock. */
final class Roster {
    /*
     * Spawners push onto the list, and ending the scope swaps its head for ENDED, which succeeds only if nobody has
     * pushed since the owner last waited for all. A task that finishes writes only its own member.
     *
     * Now and then one spawner at a time unlinks members that need nothing more. It never unlinks the head, and leaves
     * the link of what it unlinks, so nobody who walks the list misses a member that is in.
     */

    /** It refers to its thread weakly, since only a thread that has ended can go. */
    static final class Member extends WeakReference<Thread> {
        /** Null once the task is done, or has failed to start. */
        volatile @Nullable Task<?> task;

        /** What the task threw, until a join has reported it. */
        volatile @Nullable Throwable failure;

        /** Plain: written before the failure is. */
        long failureNumber;

        /** Plain: written before the compare-and-set that publishes the member. */
        private long number;

        private volatile @Nullable Member older;

        Member(@Nullable Thread thread) {
            super(thread);
        }
    }

    private static final Member ENDED = new Member(null);
    private static final int LEAST_SPAWNS_BETWEEN_SWEEPS = 32;
    private static final long SWEEPING = Long.MAX_VALUE;

    private final AtomicReference<@Nullable Member> newest = new AtomicReference<>();
    private final AtomicLong sweepAt = new AtomicLong(LEAST_SPAWNS_BETWEEN_SWEEPS);

    /** Returns false if the scope has ended. */
    boolean add(Member member) {
        Member older = newest.get();
        long due = sweepAt.get();
        if (older != null && older.number >= due) {
            StackRoom.reserve(); // A sweep that stopped halfway would be the last.
            if (sweepAt.compareAndSet(due, SWEEPING)) {
                sweepAt.set(older.number + Math.max(LEAST_SPAWNS_BETWEEN_SWEEPS, 2 * sweep(older)));
            }
        }
        for (; older != ENDED; older = newest.get()) {
            member.older = older;
            member.number = older == null ? 1 : older.number + 1;
            if (newest.compareAndSet(older, member)) {
                return true;
            }
        }
        return false;
    }

    /** Returns how many members it has kept. */
    private static long sweep(Member from) {
        long kept = 0;
        Member last = from;
        for (Member at = from.older; at != null; at = at.older) {
            Thread thread = at.get();
            if (at.task != null || at.failure != null || (thread != null && thread.isAlive())) {
                if (last.older != at) {
                    last.older = at;
                }
                last = at;
                kept++;
            }
        }
        last.older = null;
        return kept;
    }

    /** Waits for each member, also those that are added meanwhile, and returns the newest as the list ends. */
    @Nullable
    Member end() {
        long awaited = 0;
        while (true) {
            Member head = newest.get();
            for (Member at = head; at != null && at.number > awaited; at = at.older) {
                Joins.awaitEnd(at);
            }
            if (newest.compareAndSet(head, ENDED)) {
                return head;
            }
            awaited = head == null ? 0 : head.number;
        }
    }

    boolean hasEnded() {
        return newest.get() == ENDED;
    }

    /** Interrupts the tasks that are not done. One whose interrupt throws keeps none of the others from theirs. */
    void interruptAll() {
        Throwable failure = null;
        for (Member at = newest.get(); at != null; at = at.older) {
            Task<?> task = at.task;
            try {
                if (task != null) {
                    task.thread().interrupt();
                }
            } catch (Throwable t) {
                failure = failure == null ? t : failure;
            }
        }
        if (failure != null) {
            throw Throwables.rethrow(failure);
        }
    }

    long countRunning() {
        long count = 0;
        for (Member at = newest.get(); at != null; at = at.older) {
            count += at.task == null ? 0 : 1;
        }
        return count;
    }

    /** Those that no join has reported, in the order in which they came. */
    static List<Throwable> failuresFrom(@Nullable Member head) {
        SortedMap<Long, Throwable> failures = new TreeMap<>();
        for (Member at = head; at != null; at = at.older) {
            Throwable failure = at.failure;
            if (failure != null) {
                failures.put(at.failureNumber, failure);
            }
        }
        return new ArrayList<>(failures.values());
    }
}
