package dev.latchkey.internal.observe;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A list of {@link Holders} that one waiter makes for all, since thousands may want it at once. */
final class HolderSearch {
    /** For at most this long after a list is made, a thread that it lacks is no reason for another. */
    private static final long FRESH_NANOS = 20_000_000;

    /** How long others leave the list to a waiter that has begun it, which may fail or never run again. */
    private static final long LAPSE_NANOS = 100_000_000;

    /** Weak, so that it keeps no dead thread. Its maker keeps it alive, and so does each waiter that is yet to read it. */
    private static final AtomicReference<WeakReference<@Nullable HolderSearch>> LATEST =
            new AtomicReference<>(new WeakReference<>(null));

    private volatile long replaceableAt = Scheduler.nanoTime() + LAPSE_NANOS;
    private volatile @Nullable Holders list;

    private HolderSearch() {}

    /**
     * Never waits. If the answer takes a list that another waiter is making, it returns null and leaves that search in
     * {@link QueuedWait#awaited}, to be passed as {@code earlier} the next time.
     */
    static @Nullable Thread find(long id, QueuedWait asker, @Nullable HolderSearch earlier) {
        Holders awaited = earlier == null ? null : earlier.list;
        if (awaited != null && asker.soughtId == id) { // Another holder may be newer than the list.
            return awaited.find(id);
        }
        asker.soughtId = id;
        while (ThreadIds.isReal(id)) {
            WeakReference<@Nullable HolderSearch> seen = requireNonNull(LATEST.get());
            HolderSearch latest = seen.get();
            Holders made = latest == null ? null : latest.list;
            Thread thread = made == null ? Holders.findWaiting(id) : made.find(id);
            if (thread != null || (latest != null && Scheduler.nanoTime() - latest.replaceableAt < 0)) {
                asker.awaited = thread != null || made != null ? null : latest;
                return thread;
            }
            HolderSearch own = new HolderSearch();
            WeakReference<@Nullable HolderSearch> claim = new WeakReference<>(own);
            if (LATEST.compareAndSet(seen, claim)) {
                made = own.makeList();
                LATEST.set(claim); // It may have lapsed. If every list took that long, none would be read otherwise.
                return made.find(id);
            }
        }
        return null;
    }

    private Holders makeList() {
        Holders made = new Holders();
        long freshUntil = Scheduler.nanoTime() + FRESH_NANOS;
        if (freshUntil - replaceableAt < 0) { // A slow list may lack threads that have long been running.
            replaceableAt = freshUntil;
        }
        list = made;
        return made;
    }
}
