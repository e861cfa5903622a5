package dev.latchkey.agent.internal.swap;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Throwables;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Collections;
import java.util.concurrent.locks.Condition;
import org.jspecify.annotations.Nullable;

/**
 * Calls the protected queries of our locks, for programs that call the JDK's by reflection. A subclass could reach
 * them, but it would record its owner at each acquisition.
 */
final class Protected {
    private Protected() {}

    static @Nullable Thread owner(Object lock) {
        return (Thread) call(lock, "getOwner");
    }

    static Collection<Thread> waitingThreads(Object lock, Condition condition) {
        return threads(lock, "getWaitingThreads", condition);
    }

    @SuppressWarnings("unchecked")
    static Collection<Thread> threads(Object lock, String query, Condition... arguments) {
        return (Collection<Thread>) requireNonNull(call(lock, query, arguments));
    }

    private static @Nullable Object call(Object lock, String query, Condition... arguments) {
        Class<?>[] types =
                Collections.nCopies(arguments.length, Condition.class).toArray(new Class<?>[0]);
        try {
            Method method = lock.getClass().getDeclaredMethod(query, types);
            method.setAccessible(true);
            return method.invoke(lock, (Object[]) arguments);
        } catch (InvocationTargetException e) {
            throw Throwables.rethrow(requireNonNull(e.getCause()));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("No " + query + " in " + lock.getClass(), e);
        }
    }
}
