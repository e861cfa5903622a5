package dev.latchkey.internal.queue;

import dev.latchkey.internal.jvm.Scheduler;

/** Chooses one lock's {@link Tactic}, by trying each and counting the releases. Any answer is correct. */
final class ContentionPolicy {
    /*
     * No fixed tactic wins: the best depends on the load, on the number of threads, and on how far apart their cores
     * are. So time is cut into windows, each of which has one tactic. Most go to the champion. In each period two go to
     * a challenger, which takes over once it leads by a margin. The first window after a change only lets the threads
     * settle, and is not scored.
     *
     * The clock says when a trial is due and whose it is. So all locks try the same tactic at once, which is how its
     * effect shows where a thread's work is spread over many.
     *
     * Every field is plain, though threads race on them: a wrong value only picks another tactic. Within a window
     * they are only read, so that spinners share their cache line.
     */

    private static final Tactic[] TACTICS = Tactic.values();
    private static final boolean MAY_SPIN = Scheduler.spinRounds(1) > 0;

    /** Times are in ticks of 16 µs. */
    private static final int TICK_SHIFT = 14;

    /** A window is a millisecond: many times a wake-up, and less than a time slice. */
    private static final int WINDOW_TICKS = 64;

    private static final int PERIOD_WINDOWS = 16;
    private static final int TRIAL_WINDOWS = 2;

    /** A window that nobody closed for longer than this says more about the lock's idleness than about its tactic. */
    private static final int LONGEST_SCORED_TICKS = 8 * WINDOW_TICKS;

    /** Below 30 releases a millisecond, chance would decide the trials, and spinning is a small part of any wait. */
    private static final float LEAST_RATE = 30f / WINDOW_TICKS;

    // A lead is how far a tactic's rate is above the champion's, in fiftieths.
    private static final int MARGIN = 4;
    private static final int CLEAR_LOSS = -6;
    private static final int WIDEST_LEAD = 30;

    /** A clear loser sits out all but one of this many of its turns. */
    private static final int LOSERS_TURNS = 4;

    // The fields of standings: a signed lead for each tactic, two tactics, and whether this window will be scored.
    private static final int LEAD_BITS = 6;
    private static final int TACTIC_BITS = 2;
    private static final int CHAMPION = 24;
    private static final int CURRENT = 26;
    private static final int SETTLED = 28;

    // Twelve bytes in all, which is what a queue's size leaves.
    private int standings;
    private int releasesAtStart;

    /** It wraps after a second. */
    private char windowStart;

    /** Releases a tick, averaged over the champion's last few windows: the upper bits of a positive float. */
    private char championsRate;

    Tactic current() {
        return MAY_SPIN ? TACTICS[get(CURRENT, TACTIC_BITS)] : Tactic.SLEEPY;
    }

    /** Returns the tactic for this moment. Call it for each thread that has to pause. */
    Tactic update(Lockable lock, long nowNanos) {
        long now = nowNanos >>> TICK_SHIFT;
        if ((char) now / WINDOW_TICKS != windowStart / WINDOW_TICKS) {
            nextWindow(now, lock.releases());
        }
        return current();
    }

    /** For a waiter whose turn it is, so that the lock stands idle through every pause. */
    Tactic withLockReserved() {
        return MAY_SPIN ? Tactic.EAGER : Tactic.SLEEPY;
    }

    private void nextWindow(long now, int releases) {
        int ticks = (char) (now - windowStart);
        int count = releases - releasesAtStart;
        windowStart = (char) now;
        releasesAtStart = releases;
        boolean recent = ticks <= LONGEST_SCORED_TICKS;
        if (recent && get(SETTLED, 1) == 1 && count >= 0 && ticks >= WINDOW_TICKS / 4) {
            score((float) count / ticks);
        }
        boolean busy = championsRate() >= LEAST_RATE;
        if (!busy) {
            standings = 0;
        }
        int next = recent && busy ? scheduled(now / WINDOW_TICKS) : get(CHAMPION, TACTIC_BITS);
        set(SETTLED, 1, next == get(CURRENT, TACTIC_BITS) ? 1 : 0);
        set(CURRENT, TACTIC_BITS, next);
    }

    private int scheduled(long window) {
        long period = window / PERIOD_WINDOWS;
        int challenger = (int) (period % TACTICS.length);
        boolean due = window % PERIOD_WINDOWS < TRIAL_WINDOWS
                && (lead(challenger) > CLEAR_LOSS || period / TACTICS.length % LOSERS_TURNS == 0);
        return due ? challenger : get(CHAMPION, TACTIC_BITS);
    }

    private void score(float rate) {
        int tried = get(CURRENT, TACTIC_BITS);
        float usual = championsRate();
        if (tried == get(CHAMPION, TACTIC_BITS) || usual < LEAST_RATE) {
            setChampionsRate(usual + (rate - usual) / 4);
            return;
        }
        int lead = Math.round((3 * lead(tried) + bounded(50 * (rate - usual) / usual)) / 4);
        set(tried * LEAD_BITS, LEAD_BITS, lead);
        if (lead >= (tried == 0 ? 1 : MARGIN)) { // A tie goes to the tactic that adds least delay.
            for (int tactic = 0; tactic < TACTICS.length; tactic++) {
                set(tactic * LEAD_BITS, LEAD_BITS, (int) bounded((float) (lead(tactic) - lead)));
            }
            set(CHAMPION, TACTIC_BITS, tried);
            setChampionsRate(rate);
        }
    }

    private static float bounded(float lead) {
        return Math.max(-WIDEST_LEAD, Math.min(lead, WIDEST_LEAD));
    }

    private int lead(int tactic) {
        int spare = Integer.SIZE - LEAD_BITS;
        return (get(tactic * LEAD_BITS, LEAD_BITS) << spare) >> spare;
    }

    private float championsRate() {
        return Float.intBitsToFloat(championsRate << 15);
    }

    private void setChampionsRate(float rate) {
        championsRate = (char) (Float.floatToRawIntBits(rate) >>> 15);
    }

    private int get(int shift, int bits) {
        return (standings >>> shift) & ((1 << bits) - 1);
    }

    private void set(int shift, int bits, int value) {
        int mask = ((1 << bits) - 1) << shift;
        standings = (standings & ~mask) | ((value << shift) & mask);
    }
}
