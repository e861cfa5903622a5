package dev.latchkey.locks;

import dev.latchkey.internal.Deadline;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.ThreadIds;

/** The short pauses of a thread that has found a lock held, before it takes a place in a queue or sleeps. */
final class Spinning {
    /*
     * Each look at a held lock takes its cache line from the holder, so the pauses between looks double. They are
     * measured in time, because a pause instruction lasts from one cycle to well over a hundred.
     *
     * Where to start depends on the load. After a rare collision the holder is about to leave, and an early look wins.
     * When collisions come in quick succession, threads that run side by side spend their time trading the lock's and
     * the data's cache lines, and get more done by taking turns. So a thread that collided a moment ago skips to the
     * long pauses.
     */

    /** With the first pause below, 20 microseconds in all: about what it costs to park and be woken. */
    static final int ROUNDS = Platform.spinRounds(7);

    /** About one trip of a cache line between cores. */
    private static final long FIRST_PAUSE_NANOS = 160;

    /**
     * The round whose pause, 2.5 microseconds, pays for the cache misses of a change of holder many times over. Longer
     * gains a little between distant cores, and loses more between near ones.
     */
    private static final int FIRST_LONG_ROUND = 4;

    /** A spinning queue hands over sooner than a sleeper wakes, so a microsecond ahead of one is pause enough. */
    private static final int GIVE_WAY_ROUND = 3;

    /** Collisions this close together mean that the thread spends a good part of its time on cache misses. */
    private static final long QUICK_SUCCESSION_NANOS = 4_000;

    private static final int SLOTS = 64;
    private static final int LONGS_PER_SLOT = 16;

    /**
     * When each thread last ran on from a collision. Plain and shared by hash: a wrong value only changes one pause.
     */
    private static final long[] LAST_COLLISION = new long[(SLOTS + 1) * LONGS_PER_SLOT];

    private Spinning() {}

    /** Tries {@code lock} now and then, and returns whether that took it. */
    static boolean acquire(AbstractLock lock, long deadline) {
        if (ROUNDS == 0) {
            return false;
        }
        int slot = slot();
        boolean hot = collidedLately(slot, Platform.nanoTime());
        for (int round = hot ? FIRST_LONG_ROUND : 0; round < ROUNDS && lock.isWorthSpinning(); round++) {
            long now = backOff(round);
            if (lock.tryWhileSpinning()) {
                LAST_COLLISION[slot] = now;
                return true;
            }
            if (Deadline.hasPassed(deadline)) {
                break;
            }
        }
        return false;
    }

    /**
     * Pauses once if the thread collided a moment ago. Two threads that keep a FIFO lock busy would otherwise queue
     * behind each other every time, and move its cache lines for each single acquisition.
     */
    static void giveWay() {
        if (ROUNDS > 0) {
            int slot = slot();
            long now = Platform.nanoTime();
            LAST_COLLISION[slot] = collidedLately(slot, now) ? backOff(GIVE_WAY_ROUND) : now;
        }
    }

    private static int slot() {
        return ((int) ThreadIds.current() & (SLOTS - 1)) * LONGS_PER_SLOT + LONGS_PER_SLOT;
    }

    private static boolean collidedLately(int slot, long now) {
        return now - LAST_COLLISION[slot] < QUICK_SUCCESSION_NANOS;
    }

    /** Pauses, and returns the time. */
    static long backOff(int round) {
        return Platform.spinFor(FIRST_PAUSE_NANOS << round);
    }
}
