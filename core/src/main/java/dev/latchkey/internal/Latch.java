package dev.latchkey.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/** A spin lock around the few pointer writes that change a wait queue. */
final class Latch {
    /*
     * Latches live in one table, chosen by the identity of the queue's host, so a lock pays one field for its queue.
     * No holder takes a second latch, parks or runs user code, so sharing one cannot deadlock, and a virtual thread is
     * never unmounted while it holds one. Releasing a lock takes no latch.
     */

    private static final VarHandle HELD = Handles.field(MethodHandles.lookup(), "held", boolean.class);

    /** Enough that busy queues seldom share one. A latch is taken about once per park, which costs far more. */
    private static final Latch[] TABLE = new Latch[256];

    private static final int SPINS = Platform.spinRounds(32);

    /** After this many looks the holder has surely been descheduled, and yielding has not brought it back. */
    private static final int LOOKS_BEFORE_NAP = 64;

    private static final long NAP_NANOS = 20_000;

    static {
        Arrays.setAll(TABLE, i -> new Latch());
    }

    private volatile boolean held;

    private Latch() {}

    static Latch acquire(Object host) {
        Latch latch = TABLE[System.identityHashCode(host) & (TABLE.length - 1)];
        int looks = 0;
        while (latch.held || !HELD.compareAndSet(latch, false, true)) {
            if (looks == LOOKS_BEFORE_NAP) {
                Platform.nap(NAP_NANOS);
            } else if (looks++ < SPINS) {
                Platform.pause(2);
            } else {
                Platform.yieldProcessor();
            }
        }
        return latch;
    }

    void release() {
        held = false;
    }
}
