package dev.latchkey.internal.observe;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Collectors;

/** How reports name locks and show stacks. */
public final class Names {
    private static final List<String> MACHINERY = List.of(
            "jdk.internal.",
            "java.lang.",
            "java.util.concurrent.locks.",
            "dev.latchkey.internal.",
            "dev.latchkey.locks.",
            "dev.latchkey.Mutex");

    private Names() {}

    /** The class and identity of a lock, without its state. */
    public static String of(Object lock) {
        Class<?> type = lock.getClass();
        // The library's hidden classes go by the public one that they extend.
        boolean hidden =
                !Modifier.isPublic(type.getModifiers()) && type.getName().startsWith("dev.latchkey.locks.");
        return (hidden ? requireNonNull(type.getSuperclass()) : type).getSimpleName() + "@"
                + Integer.toHexString(System.identityHashCode(lock));
    }

    /**
     * One frame a line, each after a line break, in the form that IDEs link to the source, from the call on the lock
     * down.
     */
    public static String trace(List<StackTraceElement> stack) {
        long inner = stack.stream()
                .takeWhile(frame -> MACHINERY.stream().anyMatch(frame.getClassName()::startsWith))
                .count();
        return stack.stream()
                .skip(Math.max(inner - 1, 0))
                .map(frame -> "\n\tat " + frame)
                .collect(Collectors.joining());
    }
}
