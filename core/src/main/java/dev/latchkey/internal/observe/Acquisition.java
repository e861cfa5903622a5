package dev.latchkey.internal.observe;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.CallSite;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.ref.WeakReference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who took a lock for itself alone, and where. Only {@code latchkey.trackHolders} makes these. */
public final class Acquisition {
    private final long threadId = ThreadIds.current();

    /** Weak, since a lock keeps this after the release. */
    private final WeakReference<Thread> thread = new WeakReference<>(Thread.currentThread());

    private final String threadName = Thread.currentThread().getName();

    /** Innermost first, without the library's frames. */
    public final List<StackTraceElement> stack = CallSite.stack();

    private Acquisition() {}

    static Acquisition here() {
        LateClasses.initialize(lookup(), Rehearsal.class);
        StackRoom.reserve();
        return new Acquisition();
    }

    /** Whether this is how {@code holder} got the lock. A guard that was detached keeps its place. */
    boolean explains(long holder) {
        return holder == threadId || holder == ThreadIds.DETACHED;
    }

    /** It may be dead, and is null once it has been collected. */
    public @Nullable Thread thread() {
        return thread.get();
    }

    /** The thread's name, or its id if it has none. */
    public String threadName() {
        Thread known = thread();
        String name = known == null ? threadName : known.getName();
        return name.isEmpty() ? "#" + threadId : name;
    }

    /** Names the holder, which is this thread or a guard that it detached. */
    String who(long holder) {
        Thread known = thread();
        String name = Names.of(known == null ? threadName : known.getName(), threadId);
        return holder == ThreadIds.DETACHED
                ? "a guard that " + name + " detached"
                : known == null || !known.isAlive() ? name + " (dead)" : name;
    }

    /** The line that locked, to follow a name. */
    public String where() {
        return stack.isEmpty() ? "" : " at " + stack.get(0);
    }

    /** Its initializer walks a stack, which initializes classes of the JDK's. */
    private static final class Rehearsal {
        static {
            CallSite.stack();
        }
    }
}
