package dev.latchkey.libraries;

import java.util.SplittableRandom;

/** Concurrent work for one library, with a result that is wrong if a lock fails. */
interface Load {
    int THREADS = 8;

    /** One thread's operation, which it repeats. */
    interface Step {
        void take(SplittableRandom random) throws Exception;
    }

    /** How many of the threads take steps. The rest are the library's own. */
    default int callers() {
        return THREADS;
    }

    /** Called on one thread, for each caller, before any step. */
    Step stepOf(int caller) throws Exception;

    /** Checks the result of all steps, and lets go of what the load has opened. */
    void finish(long steps) throws Exception;

    static void expect(String what, long found, long expected) {
        if (found != expected) {
            throw new IllegalStateException(what + " is " + found + ", and should be " + expected);
        }
    }
}
