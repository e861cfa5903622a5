package dev.latchkey.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.atomic.AtomicLong;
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

    private static final long FIRST_SUBSTITUTE = 1L << 59;
    private static final @Nullable MethodHandle THREAD_ID = findThreadId();
    private static final AtomicLong NEXT_SUBSTITUTE = new AtomicLong(FIRST_SUBSTITUTE);
    private static final ThreadLocal<Long> SUBSTITUTE = ThreadLocal.withInitial(NEXT_SUBSTITUTE::getAndIncrement);

    private static final ClassValue<Boolean> INHERITS_GET_ID = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            try {
                return type.getMethod("getId").getDeclaringClass() == Thread.class;
            } catch (NoSuchMethodException | LinkageError | SecurityException uninspectable) {
                return false;
            }
        }
    };

    private ThreadIds() {}

    @SuppressWarnings("deprecation") // getId() is reached only where there is no threadId().
    public static long current() {
        Thread thread = Thread.currentThread();
        if (THREAD_ID != null) {
            try {
                return (long) THREAD_ID.invokeExact(thread);
            } catch (Throwable virtualMachineError) {
                throw Throwables.rethrow(virtualMachineError);
            }
        }
        if (thread.getClass() == Thread.class) {
            return thread.getId();
        }
        return INHERITS_GET_ID.get(thread.getClass()) ? thread.getId() : SUBSTITUTE.get();
    }

    /** Names a thread in a message. Only the caller's own name is known. */
    public static String describe(long id) {
        if (id == current()) {
            return currentName();
        }
        return id < FIRST_SUBSTITUTE ? "thread #" + id : "another thread";
    }

    /** The current thread's name, or its id if it has none, as virtual threads do not. */
    public static String currentName() {
        String name = Thread.currentThread().getName();
        return name.isEmpty() ? "thread #" + current() : name;
    }

    private static @Nullable MethodHandle findThreadId() {
        try {
            return MethodHandles.publicLookup()
                    .findVirtual(Thread.class, "threadId", MethodType.methodType(long.class));
        } catch (ReflectiveOperationException beforeJdk19) {
            return null;
        }
    }
}
