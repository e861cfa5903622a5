package dev.latchkey.internal.jvm;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The ids of threads whose class may extend {@link Thread}, as that of virtual threads does. */
final class SubclassIds {
    /*
     * From JDK 19, Thread.threadId() is final. Before it there is only getId(), so each subclass is inspected once, and
     * threads whose class overrides the method get a substitute from a range that real ids never reach.
     */

    /** Null where there are no virtual threads. */
    static final @Nullable Class<?> VIRTUAL = findVirtual();

    private static final @Nullable ToLongFunction<Thread> THREAD_ID = findThreadId();
    private static final AtomicLong NEXT_SUBSTITUTE = new AtomicLong(ThreadIds.FIRST_SUBSTITUTE);
    private static final ThreadLocal<@Nullable Long> SUBSTITUTE = new ThreadLocal<>();

    private SubclassIds() {}

    /** It is split in two so that each part is small enough to be inlined wherever it is called. */
    static long of(Thread thread) {
        return THREAD_ID != null ? THREAD_ID.applyAsLong(thread) : byGetId(thread);
    }

    @SuppressWarnings("deprecation") // It is reached only where there is no threadId().
    private static long byGetId(Thread thread) {
        return ThreadClass.inheritsGetId(thread.getClass()) ? thread.getId() : ThreadIds.NONE;
    }

    static long substitute() {
        Long id = SUBSTITUTE.get();
        if (id == null) {
            id = NEXT_SUBSTITUTE.getAndIncrement();
            SUBSTITUTE.set(id);
        }
        return id;
    }

    private static @Nullable Class<?> findVirtual() {
        try {
            return Class.forName("java.lang.VirtualThread", false, SubclassIds.class.getClassLoader());
        } catch (ClassNotFoundException beforeJdk19) {
            return null;
        }
    }

    private static @Nullable ToLongFunction<Thread> findThreadId() {
        if (Runtime.version().feature() < 19) {
            return null;
        }
        MethodHandle threadId;
        try {
            threadId = MethodHandles.lookup().findVirtual(Thread.class, "threadId", MethodType.methodType(long.class));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("No Thread.threadId", e);
        }
        try {
            return asClass(threadId);
        } catch (OutOfMemoryError | StackOverflowError noRoom) {
            throw noRoom;
        } catch (Throwable cannotDefineClasses) { // As in a native image. The JDK makes it an InternalError.
            return thread -> call(threadId, thread);
        }
    }

    /** Makes a class that calls the method, since calling a method handle can allocate, and an unlock must not. */
    @SuppressWarnings("unchecked")
    private static ToLongFunction<Thread> asClass(MethodHandle threadId) throws Throwable {
        return (ToLongFunction<Thread>) LambdaMetafactory.metafactory(
                        MethodHandles.lookup(),
                        "applyAsLong",
                        MethodType.methodType(ToLongFunction.class),
                        MethodType.methodType(long.class, Object.class),
                        threadId,
                        threadId.type())
                .getTarget()
                .invoke();
    }

    private static long call(MethodHandle threadId, Thread thread) {
        try {
            return (long) threadId.invokeExact(thread);
        } catch (Throwable virtualMachineError) {
            throw Throwables.rethrow(virtualMachineError);
        }
    }
}
