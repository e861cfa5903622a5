package dev.latchkey.benchmarks.loads;

import dev.latchkey.benchmarks.paired.Load;

/** One counter behind one lock, with some steps of work inside and outside. */
final class Counting implements Load {
    private static final class Counter {
        long count;
    }

    private final Locking locking;
    private final Object cell;
    private final int inside;
    private final int outside;
    private final int writePeriod;

    /** One operation in {@code writePeriod} writes, and the others read. Zero never writes. */
    Counting(Locking locking, int inside, int outside, int writePeriod) {
        this.locking = locking;
        this.cell = locking.guard(new Counter());
        this.inside = inside;
        this.outside = outside;
        this.writePeriod = writePeriod;
    }

    @Override
    public Worker worker(int index) {
        if (inside > 0) {
            Locking.Section<Counter> work = (counter, x) -> {
                counter.count++;
                return Loads.steps(x, inside);
            };
            return Loads.batches(x -> Loads.steps(locking.write(cell, work, x), outside));
        }
        if (writePeriod < 2) {
            return Loads.batches(writePeriod == 0 ? this::read : this::increment);
        }
        return Loads.batches(x -> 1 + ((x & (writePeriod - 1)) == 0 ? increment(x) : read(x)));
    }

    private long read(long x) {
        return locking.read(cell, (Counter counter, long same) -> counter.count < 0 ? 0 : same, x);
    }

    private long increment(long x) {
        return locking.write(
                cell,
                (Counter counter, long same) -> {
                    counter.count++;
                    return same;
                },
                x);
    }
}
