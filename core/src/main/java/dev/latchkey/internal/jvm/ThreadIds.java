package dev.latchkey.internal.jvm;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A positive number for each thread, below 2<sup>60</sup>, that no other thread has and no subclass can falsify. */
public final class ThreadIds {
    /*
     * Locks record their holder as a number because storing a reference costs a collector barrier. From JDK 19,
     * Thread.threadId() is final. Before it there is only getId(), so each subclass of Thread is inspected once, and
     * threads whose class overrides the method get a substitute from a range that real ids never reach.
     */

    /** Stands for no thread. */
    public static final long NONE = 0;

    /** Covers every id, which leaves a lock word's top bits free for flags. */
    public static final long MASK = (1L << 60) - 1;

    /** Stands for the holder of a hold that belongs to no thread. */
    public static final long DETACHED = MASK;

    private static final long FIRST_SUBSTITUTE = 1L << 59;
    private static final @Nullable ToLongFunction<Thread> THREAD_ID = findThreadId();
    private static final AtomicLong NEXT_SUBSTITUTE = new AtomicLong(FIRST_SUBSTITUTE);
    private static final ThreadLocal<Long> SUBSTITUTE = ThreadLocal.withInitial(NEXT_SUBSTITUTE::getAndIncrement);

    private ThreadIds() {}

    public static long current() {
        long id = of(Thread.currentThread());
        return id != NONE ? id : SUBSTITUTE.get();
    }

    /** Returns {@link #NONE} for a thread that has a substitute, which only it can read. */
    @SuppressWarnings("deprecation") // getId() is reached only where there is no threadId().
    public static long of(Thread thread) {
        if (THREAD_ID != null) {
            return THREAD_ID.applyAsLong(thread);
        }
        return thread.getClass() == Thread.class || ThreadClass.inheritsGetId(thread.getClass())
                ? thread.getId()
                : NONE;
    }

    /** Whether this is the id that the JVM knows a thread by. */
    public static boolean isReal(long id) {
        return id != NONE && id < FIRST_SUBSTITUTE;
    }

    /** Names a thread in a message. Only the caller's own name is known. */
    public static String describe(long id) {
        if (id == current()) {
            return currentName();
        }
        return id < FIRST_SUBSTITUTE ? "thread #" + id : id == DETACHED ? "a detached guard" : "another thread";
    }

    /** The current thread's name, or its id if it has none, as virtual threads do not. */
    public static String currentName() {
        String name = Thread.currentThread().getName();
        return name.isEmpty() ? "thread #" + current() : name;
    }

    /** Makes a class that calls the method, since calling a method handle can allocate, and an unlock must not. */
    @SuppressWarnings("unchecked")
    private static @Nullable ToLongFunction<Thread> findThreadId() {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        try {
            MethodHandle threadId = lookup.findVirtual(Thread.class, "threadId", MethodType.methodType(long.class));
            return (ToLongFunction<Thread>) LambdaMetafactory.metafactory(
                            lookup,
                            "applyAsLong",
                            MethodType.methodType(ToLongFunction.class),
                            MethodType.methodType(long.class, Object.class),
                            threadId,
                            threadId.type())
                    .getTarget()
                    .invoke();
        } catch (NoSuchMethodException beforeJdk19) {
            return null;
        } catch (Throwable virtualMachineError) {
            throw Throwables.rethrow(virtualMachineError);
        }
    }
}
