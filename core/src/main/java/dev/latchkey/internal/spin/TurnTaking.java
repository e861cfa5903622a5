package dev.latchkey.internal.spin;

import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;

/** Keeps two threads on a busy FIFO spinning lock from moving its cache lines for every single acquisition. */
public final class TurnTaking {
    /** A spinning queue hands over sooner than a sleeper wakes, so a few microseconds ahead of one are pause enough. */
    private static final long PAUSE_NANOS = Scheduler.spinRounds(3_840);

    /** Collisions this close together mean that the thread spends a good part of its time on cache misses. */
    private static final long QUICK_SUCCESSION_NANOS = 4_000;

    private static final int SLOTS = 64;
    private static final int LONGS_PER_SLOT = 16;

    /**
     * When each thread last ran on from a collision. Plain and shared by hash: a wrong value only changes one pause.
     */
    private static final long[] LAST_COLLISION = new long[(SLOTS + 1) * LONGS_PER_SLOT];

    private TurnTaking() {}

    /** Pauses once if the thread collided a moment ago, so that the holder can run on. */
    public static void giveWay() {
        if (PAUSE_NANOS > 0) {
            int slot = ((int) ThreadIds.current() & (SLOTS - 1)) * LONGS_PER_SLOT + LONGS_PER_SLOT;
            long now = Scheduler.nanoTime();
            LAST_COLLISION[slot] =
                    now - LAST_COLLISION[slot] < QUICK_SUCCESSION_NANOS ? Scheduler.spinFor(PAUSE_NANOS) : now;
        }
    }
}
