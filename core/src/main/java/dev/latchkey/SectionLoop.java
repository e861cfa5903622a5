package dev.latchkey;

import dev.latchkey.internal.jvm.StackRoom;
import org.jspecify.annotations.Nullable;

/** Starts the queued sections of one {@link AsyncMutex} on one thread, each after the last has returned. */
final class SectionLoop {
    /*
     * A section can end, and give the next its turn, far down the stack of the call that started it: in a stage that
     * was complete already, in an executor that runs tasks on their caller, or in a dependent of an earlier future. If
     * the thread is in a loop for that mutex further up, the next section is left for that loop. Only one has the turn,
     * so one field will do. Only the loop's thread uses it.
     */

    private static final ThreadLocal<@Nullable SectionLoop> INNERMOST = new ThreadLocal<>();

    private final AsyncMutex<?> mutex;
    private final @Nullable SectionLoop outer;
    private @Nullable AsyncSection<?> next;

    private SectionLoop(AsyncMutex<?> mutex, @Nullable SectionLoop outer) {
        this.mutex = mutex;
        this.outer = outer;
    }

    /** Sees to it that a section which has the turn goes on. If it throws, it has not. */
    static void run(AsyncMutex<?> mutex, AsyncSection<?> section) {
        SectionLoop innermost = INNERMOST.get();
        for (SectionLoop loop = innermost; loop != null; loop = loop.outer) {
            if (loop.mutex == mutex) {
                loop.next = section;
                return;
            }
        }
        StackRoom.reserve(); // These are other callers' sections, and their futures have dependents.
        SectionLoop loop = new SectionLoop(mutex, innermost);
        INNERMOST.set(loop);
        try {
            for (AsyncSection<?> at = section; at != null; at = loop.next) {
                loop.next = null;
                at.advanceOrStrand();
            }
        } finally {
            INNERMOST.set(innermost);
        }
    }
}
