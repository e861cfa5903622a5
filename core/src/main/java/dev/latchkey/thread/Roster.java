package dev.latchkey.thread;

import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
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
        if (older != null && older.number >= due && sweepAt.compareAndSet(due, SWEEPING)) {
            sweepAt.set(older.number + Math.max(LEAST_SPAWNS_BETWEEN_SWEEPS, 2 * sweep(older)));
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

    /** Passes each member to {@code await}, also those that are added meanwhile, and returns them as the list ends. */
    Stream<Member> end(Consumer<Member> await) {
        long awaited = 0;
        while (true) {
            Member head = newest.get();
            for (Member at = head; at != null && at.number > awaited; at = at.older) {
                await.accept(at);
            }
            if (newest.compareAndSet(head, ENDED)) {
                return from(head);
            }
            awaited = head == null ? 0 : head.number;
        }
    }

    boolean hasEnded() {
        return newest.get() == ENDED;
    }

    /** The tasks that are not done. */
    Stream<Task<?>> running() {
        return from(newest.get()).<Task<?>>mapMulti((member, tasks) -> {
            Task<?> task = member.task;
            if (task != null) {
                tasks.accept(task);
            }
        });
    }

    @SuppressWarnings("NullAway") // The stream ends before the null.
    private static Stream<Member> from(@Nullable Member head) {
        return Stream.iterate(head, Objects::nonNull, member -> member.older);
    }
}
