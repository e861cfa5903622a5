package dev.latchkey.internal.queue;

/** When one waiter is overdue or stalled. It is told the time, and touches nothing else. */
final class Fairness {
    /*
     *     the first waiter is            since                       verdict
     *     woken, and has not run         its wake, 10 ms             STALLED: passed over until it runs, if unfair
     *     behind one that is stalled     it has not run either       WAITING: it may well be stuck too
     *     woken, and being overtaken     it became first, 0.5 ms     OVERDUE
     *                                    and 5 µs a release, or 4 ms
     *     anything else                  it became first, 0.5 ms     OVERDUE: newcomers queue, even if the lock is free
     *
     * This is the eventual fairness of WebKit's and parking_lot's locks, with a reservation that can lapse.
     */

    enum Activity {
        /** It is the thread that asks. */
        RUNNING,
        ASLEEP,
        WOKEN
    }

    enum Verdict {
        WAITING,
        OVERDUE,
        STALLED
    }

    /** Half of the millisecond that ParkingLock promises, since the present hold and the wake-up come on top. */
    private static final long PATIENCE_NANOS = 500_000;

    /**
     * About a time slice. It is the scheduler that keeps a woken waiter out, and reserving the lock for it sooner
     * mostly leaves the lock idle, which costs a busy machine a third of its throughput.
     */
    private static final long PATIENCE_FOR_A_CORE_NANOS = 4_000_000;

    /**
     * What each release while it is awake adds to that patience, which so outruns the clock only while holds last
     * microseconds. It counts over the whole wait, since one pause of the collector says nothing about the holds.
     */
    private static final long PATIENCE_A_RELEASE_NANOS = 5_000;

    /** Longer than a time slice, so that a busy core alone seldom exceeds it. */
    static final long LAPSE_NANOS = 10_000_000;

    /** The clock costs as much as ten locks. Readings this far apart add little to that, or to the patience. */
    private static final long REVIEW_NANOS = 20_000;

    /** Bounds the delay when holds that were short turn long. */
    static final int MOST_PASSES = Byte.MAX_VALUE;

    private volatile long firstSince;
    private volatile long awakeSince;

    // Plain, though threads may race on them: a wrong value only moves a review or the verdict, within their bounds.
    private long reviewedAt;
    private int wokenPatienceNanos = (int) PATIENCE_NANOS;
    private int passes = 1;

    void becameFirst(long now) {
        firstSince = now;
    }

    /** Starts the time in which the waiter is expected to run. */
    void woken(long now) {
        awakeSince = now;
    }

    Verdict judge(long now, Activity activity, boolean behindStalled) {
        boolean woken = activity == Activity.WOKEN;
        if (woken && now - awakeSince >= LAPSE_NANOS) {
            return Verdict.STALLED;
        }
        if (behindStalled && activity != Activity.RUNNING) {
            return Verdict.WAITING;
        }
        long patienceNanos = woken ? wokenPatienceNanos : PATIENCE_NANOS;
        return now - firstSince >= patienceNanos ? Verdict.OVERDUE : Verdict.WAITING;
    }

    /** How many releases may go by before one asks for the next verdict. */
    int passesUntilReview() {
        return passes;
    }

    /**
     * Counts the releases that have led to a review, which is just one if the caller {@code seesEach}. They double for
     * as long as such reviews come fast.
     */
    void released(long now, boolean seesEach) {
        passes = seesEach ? 1 : passes;
        wokenPatienceNanos =
                (int) Math.min(wokenPatienceNanos + passes * PATIENCE_A_RELEASE_NANOS, PATIENCE_FOR_A_CORE_NANOS);
        long sinceLast = now - reviewedAt;
        reviewedAt = now;
        if (sinceLast > 4 * REVIEW_NANOS) {
            passes = 1;
        } else if (sinceLast < REVIEW_NANOS) {
            passes = Math.min(2 * passes, MOST_PASSES);
        }
    }
}
