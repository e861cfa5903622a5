package dev.latchkey.stress.soak;

import java.util.Random;
import java.util.concurrent.atomic.LongAdder;

/** A plain counter that shows afterwards whether writers ever overlapped, and meanwhile whether a reader saw one. */
final class Tally {
    private final LongAdder expected = new LongAdder();
    private volatile boolean writing;
    private long count;

    void write(Random random) {
        Soak.require(!writing, "two writers");
        writing = true;
        long before = count;
        try {
            Soak.misbehave(random);
        } finally {
            count = before + 1;
            expected.increment();
            writing = false;
        }
    }

    long read(Random random) {
        long before = count;
        Soak.misbehave(random);
        Soak.require(!writing && count == before, "a writer beside a reader");
        return before;
    }

    boolean isEven() {
        return count % 2 == 0;
    }

    void audit() {
        Soak.require(count == expected.sum() && count > 0, "an update was lost");
    }
}
