package dev.latchkey.benchmarks.loads;

import dev.latchkey.benchmarks.paired.Load;

/**
 * One thread posts under a lock, and the others poll through that lock without a pause. Only posts count, so a lock
 * gains nothing by letting one thread keep it from the others.
 */
final class Mailbox implements Load {
    private static final int STEPS_BETWEEN_POSTS = 200;

    private static final class Box {
        long posted;
        long seen;
    }

    private final Locking locking;
    private final Object cell;
    private final boolean awaitsReply;

    private Mailbox(Locking locking, boolean awaitsReply) {
        this.locking = locking;
        this.cell = locking.guard(new Box());
        this.awaitsReply = awaitsReply;
    }

    static Load poll(Locking locking) {
        return new Mailbox(locking, false);
    }

    /** After each post, its thread polls until another has seen it. */
    static Load reply(Locking locking) {
        return new Mailbox(locking, true);
    }

    @Override
    public Worker worker(int index) {
        if (index == 0) {
            return Loads.batches(this::post);
        }
        Worker polls = Loads.batches(x -> locking.write(cell, (Box box, long same) -> box.seen = box.posted, x));
        return () -> {
            polls.run();
            return 0;
        };
    }

    private long post(long seed) {
        long x = locking.write(
                cell,
                (Box box, long same) -> {
                    box.posted++;
                    return same;
                },
                Loads.steps(seed, STEPS_BETWEEN_POSTS));
        while (awaitsReply
                && locking.write(cell, (Box box, long none) -> box.posted - box.seen, 0) > 0
                && !Thread.currentThread().isInterrupted()) {
            // The pollers stop at the end of a round, which the interrupt marks.
        }
        return x;
    }
}
