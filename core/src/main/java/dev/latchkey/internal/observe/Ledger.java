package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.ThreadIds;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * The time that one lock's line has waited, until it is charged to a hold. It is told the time, and never allocates.
 */
final class Ledger {
    /*
     * Each join, leave and release adds what the line has waited since the last of them. A release takes the sum, and
     * Sampling says whether its stack is to be recorded. What the line waits from then until a waiter has the lock is a
     * hand-over, and goes to that release. But the chance of a sample grows with the length of a hold, and a hand-over
     * does not. So where chance decides, the hand-over stays in the sum, and counts as a part of the next hold.
     *
     * A release comes here after it has freed the lock, so the next holder may come first. To keep that one from being
     * charged a long hold, the first waiter notes who is in its way, and a long sum is left for that thread.
     *
     * While a lock has a ledger, its flag stays up, so that every release comes here. That would slow a lock whose
     * holds last nanoseconds, so it is done for only so many releases in a period. What the line waits during the rest
     * of the period is put aside, and shared among the next holds that are watched, by their length. A long hold is
     * seen even then, since a waiter raises the flag before it sleeps.
     *
     * The sums change atomically, so no time is counted twice. The other fields are plain, though threads race on
     * them: a wrong value moves a little time from one hold to another, or begins or ends the watching early.
     */

    /** Longer than the engine lets a run of short holds go by unseen, so a span this long is one hold. */
    private static final long LONG_NANOS = 100_000;

    private static final long PERIOD_NANOS = 1_000_000;

    /** Watching one costs about 100 ns. */
    private static final int WATCHED_A_PERIOD = 128;

    private static final AtomicLongFieldUpdater<Ledger> ADDED_AT =
            AtomicLongFieldUpdater.newUpdater(Ledger.class, "addedAt");
    private static final AtomicLongFieldUpdater<Ledger> OWED = AtomicLongFieldUpdater.newUpdater(Ledger.class, "owed");
    private static final AtomicLongFieldUpdater<Ledger> ASIDE =
            AtomicLongFieldUpdater.newUpdater(Ledger.class, "aside");
    private static final AtomicLongFieldUpdater<Ledger> HANDED_OVER =
            AtomicLongFieldUpdater.newUpdater(Ledger.class, "handedOver");

    private volatile long addedAt;

    // Nanoseconds of waiting.
    private volatile long owed;
    private volatile long aside;
    private volatile long handedOver;

    private volatile long inTheWay;

    /** Where the last recorded release was charged. Null while its stack is being taken. */
    private volatile SiteTable.Account @Nullable [] accounts;

    private long owedSince;
    private long owedUntil;
    private long takenAt;
    private long asideSpan;
    private long periodAt;
    private long watchingSpan = PERIOD_NANOS;
    private int watchesLeft = WATCHED_A_PERIOD;
    private boolean everSampled;

    /** Whether the last release gets its hand-over. Until the first sample it does, since there may be no next hold. */
    private boolean getsHandOver;

    private double handOverWeight;

    /** How many holds the last sample stands for. */
    double sampledHolds;

    final ProfileSplit split = new ProfileSplit();

    Ledger(long now) {
        addedAt = now;
        takenAt = now;
        periodAt = now;
    }

    /** Call this before {@link #add}. */
    void noteProfile(long startedAt, int waiters) {
        if (startedAt != split.latestStart) {
            split.latestStart = startedAt;
            split.older = owed + waiters * Math.max(startedAt - addedAt, 0);
            split.olderUntil = waiters > 0 ? startedAt : owedUntil;
        }
    }

    /** Call this before the number of waiters changes. */
    void add(int waiters, long now) {
        for (long last = addedAt; now - last > 0; last = addedAt) {
            if (ADDED_AT.compareAndSet(this, last, now)) {
                if (waiters <= 0) {
                    owedSince = owesMuch() ? owedSince : now;
                    return;
                }
                owedUntil = now;
                if (OWED.getAndAdd(this, waiters * (now - last)) == 0) {
                    owedSince = last;
                }
                return;
            }
        }
    }

    /** Notes whose hold the line waits for, or NONE if any thread may end it. */
    void blame(long holder) {
        inTheWay = holder;
    }

    /** From now on, the line waits for a hold and not for a hand-over. */
    void endHandOver() {
        getsHandOver = false;
    }

    /** Whether a long hold has yet to be charged, though its waiters may all have given up. */
    boolean owesMuch() {
        return owed >= LONG_NANOS;
    }

    /** Drops a sum whose cause will not be seen, so that no later hold is charged with it. */
    void writeOff() {
        if (inTheWay == ThreadIds.NONE) {
            owed = 0;
        }
    }

    boolean isWatching() {
        return watchesLeft > 0;
    }

    /** Counts a release, and returns whether the one before it was sure to be seen. */
    boolean countRelease(long now) {
        boolean watched = isWatching();
        if (now - periodAt >= PERIOD_NANOS) {
            watchingSpan = watched ? PERIOD_NANOS : watchingSpan;
            periodAt = now;
            watchesLeft = WATCHED_A_PERIOD;
        } else if (watched && --watchesLeft <= 0) {
            watchingSpan = Math.max(now - periodAt, 1);
        }
        return watched;
    }

    /** Ends the hold of {@code thread}. Returns what to charge to its stack, which is zero unless it is a sample. */
    long released(long thread, boolean watched, long now) {
        long span = span(now);
        long olderPart = split.older;
        long since = owedSince;
        long wait = take(thread, span, watched, now);
        if (wait == 0) {
            return 0;
        }
        double share = span >= LONG_NANOS ? 0 : Math.min((double) span / watchingSpan, 1);
        long extraSpan = (long) (asideSpan * share);
        asideSpan -= extraSpan;
        wait += takeAside(share);
        double weight = Sampling.weigh(span + extraSpan, !everSampled, now);
        getsHandOver = weight == 1 || !everSampled;
        handOverWeight = weight;
        if (weight > 0) {
            everSampled = true;
            accounts = null;
            sampledHolds = weight * (span + extraSpan) / span;
            split.sampled(since, (long) (olderPart * weight));
        }
        return (long) (wait * weight);
    }

    /** A waiter has taken the lock, and from now on {@code holder} is in the way. */
    void acquired(long holder, long now) {
        long span = span(now);
        if (isLeftForAnother(ThreadIds.NONE, span)) {
            return;
        }
        if (getsHandOver) {
            getsHandOver = holder == ThreadIds.NONE; // More readers may follow.
            HANDED_OVER.addAndGet(this, (long) (take(ThreadIds.NONE, span, isWatching(), now) * handOverWeight));
            chargeHandOver();
        }
        inTheWay = holder;
    }

    void recorded(SiteTable.Account[] charged) {
        accounts = charged;
        chargeHandOver();
    }

    /**
     * The waiter adds and then looks for the accounts, and the releaser does the opposite, so one of them finds both.
     */
    private void chargeHandOver() {
        SiteTable.Account[] charged = accounts;
        if (charged != null && handedOver != 0) {
            long wait = HANDED_OVER.getAndSet(this, 0);
            for (SiteTable.Account account : charged) {
                account.nanos.addAndGet(wait);
            }
        }
    }

    /** No less than the time for which the line has not been empty, since the sum was last taken. */
    private long span(long now) {
        return Math.max(Math.min(owed, now - takenAt), 1);
    }

    boolean mayBeDueTo(long thread) {
        long holder = inTheWay;
        return holder == ThreadIds.NONE || holder == thread;
    }

    private boolean isLeftForAnother(long thread, long span) {
        return span >= LONG_NANOS && !mayBeDueTo(thread);
    }

    private long take(long thread, long span, boolean watched, long now) {
        if (isLeftForAnother(thread, span)) {
            return 0;
        }
        long wait = owed == 0 ? 0 : OWED.getAndSet(this, 0);
        takenAt = now;
        split.older = 0;
        if (inTheWay != ThreadIds.NONE) {
            inTheWay = ThreadIds.NONE;
        }
        if (watched || span >= LONG_NANOS) {
            return wait;
        }
        ASIDE.addAndGet(this, wait);
        asideSpan += span;
        return 0;
    }

    private long takeAside(double share) {
        long all = aside;
        long part = (long) (all * share);
        return part > 0 && ASIDE.compareAndSet(this, all, all - part) ? part : 0;
    }
}
