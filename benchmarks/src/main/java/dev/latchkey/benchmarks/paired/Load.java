package dev.latchkey.benchmarks.paired;

/** Some work on one subject, for a number of threads. */
public interface Load {
    /** What one thread repeats. */
    interface Worker {
        /** Does a few operations, and returns how many. An interrupt may end it. */
        int run() throws Exception;
    }

    /** Called afresh for each thread of each round, from 0 up. */
    Worker worker(int index);

    /** Throws if the round that has just ended broke an invariant. */
    default void audit() {}
}
