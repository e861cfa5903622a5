package dev.latchkey.internal.jvm;

import static java.lang.invoke.MethodHandles.lookup;

/** A positive number for each thread, below 2<sup>60</sup>, that no other thread has and no subclass can falsify. */
public final class ThreadIds {
    /*
     * Locks record their holder as a number because storing a reference costs a collector barrier. A plain Thread's
     * getId() can be trusted. Anything else is up to SubclassIds, which is loaded only once such a thread comes.
     */

    /** Stands for no thread. */
    public static final long NONE = 0;

    /** Covers every id, which leaves a lock word's top bits free for flags. */
    public static final long MASK = (1L << 60) - 1;

    /** Stands for the holder of a hold that belongs to no thread. */
    public static final long DETACHED = MASK;

    static final long FIRST_SUBSTITUTE = 1L << 59;

    /**
     * Spares each call a look-up. Plain: a stale false only repeats the preparation, and the JVM orders a class's
     * initializer before its uses.
     */
    private static boolean subclassesPrepared;

    static {
        Handles.initialize(lookup(), LateClasses.class); // Every lock needs this class first.
    }

    private ThreadIds() {}

    @SuppressWarnings("deprecation") // JDK 17 has no threadId().
    public static long current() {
        // The class comes first. A way that plain threads took only after the first contention would look cold to the
        // JIT, which then leaves a call in every lock and unlock.
        Thread me = Thread.currentThread();
        return me.getClass() == Thread.class ? me.getId() : currentOfSubclass(me);
    }

    private static long currentOfSubclass(Thread me) {
        prepareForAnyThread();
        long id = SubclassIds.of(me);
        return id != NONE ? id : SubclassIds.substitute();
    }

    /** Returns {@link #NONE} for a thread that has a substitute, which only it can read. */
    @SuppressWarnings("deprecation") // JDK 17 has no threadId().
    public static long of(Thread thread) {
        if (thread.getClass() == Thread.class) {
            return thread.getId();
        }
        prepareForAnyThread();
        return SubclassIds.of(thread);
    }

    /** Call this before taking a hold that another thread may end, since a release must load no class. */
    public static void prepareForAnyThread() {
        if (!subclassesPrepared) {
            LateClasses.initialize(lookup(), SubclassIds.class, ThreadClass.class);
            subclassesPrepared = true;
        }
    }

    /** Whether this is the id that the JVM knows a thread by. */
    public static boolean isReal(long id) {
        return id != NONE && id < FIRST_SUBSTITUTE;
    }

    /** Call {@link #prepareForAnyThread} first. */
    public static boolean isVirtual(Thread thread) {
        return thread.getClass() == SubclassIds.VIRTUAL;
    }

    /** Names a thread in a message. Only the caller's own name is known. */
    public static String describe(long id) {
        if (id == current()) {
            return currentName();
        }
        return isReal(id) ? "thread #" + id : id == DETACHED ? "a detached guard" : "another thread";
    }

    /** The current thread's name, or its id if it has none, as virtual threads do not. */
    public static String currentName() {
        String name = Thread.currentThread().getName();
        return name.isEmpty() ? "thread #" + current() : name;
    }
}
