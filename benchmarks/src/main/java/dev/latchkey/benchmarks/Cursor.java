package dev.latchkey.benchmarks;

import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Counts one thread's operations, from a start of its own. */
@State(Scope.Thread)
public class Cursor {
    private int count = ThreadLocalRandom.current().nextInt();

    int next() {
        return count++;
    }
}
