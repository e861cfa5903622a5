package dev.latchkey.internal.observe;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.ThreadIds;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How reports name locks and show stacks. */
public final class Names {
    private static final List<String> MACHINERY = List.of(
            "jdk.internal.",
            "java.lang.",
            "java.util.concurrent.locks.",
            "dev.latchkey.internal.",
            "dev.latchkey.locks.",
            "dev.latchkey.Mutex",
            "dev.latchkey.RwLock",
            "dev.latchkey.AllOrNone",
            "dev.latchkey.Key",
            "dev.latchkey.OwnWord",
            "dev.latchkey.BorrowedLock",
            "dev.latchkey.ForeignLocks");

    private Names() {}

    /** Checks a name that a user gives to a lock. */
    public static String require(String name) {
        boolean bad = requireNonNull(name, "name").isBlank();
        for (int i = 0; i < name.length(); i++) {
            bad |= Character.isISOControl(name.charAt(i));
        }
        if (bad) {
            throw new IllegalArgumentException(
                    "A lock's name must not be blank, or have a control character such as a line break");
        }
        return name;
    }

    /** What messages call a lock of this kind that may have a name. */
    public static String label(String kind, @Nullable String name) {
        return name == null ? kind : kind + " \"" + name + "\"";
    }

    /** A class's simple name, or that of the class which an anonymous one extends. */
    public static String kind(Class<?> type) {
        return (type.isAnonymousClass() ? requireNonNull(type.getSuperclass()) : type).getSimpleName();
    }

    public static String of(Thread thread, long id) {
        return of(thread.getName(), id);
    }

    static String of(String threadName, long id) {
        return "\"" + threadName + "\" #" + id;
    }

    /** Names a lock's holder in one line, with the place if that is {@code tracked}. */
    public static String holder(long id, @Nullable Acquisition tracked) {
        return tracked == null ? ThreadIds.describe(id) : tracked.who(id) + tracked.where();
    }

    /** The lines of a report that say where the holder locked, if that is {@code tracked}. */
    public static String lockedAt(@Nullable Acquisition tracked) {
        return tracked == null ? "" : "\nThe holder locked it" + frames(tracked.stack.stream());
    }

    /** The lock, or the part of it, that a thread waits for. */
    public static String wanted(QueuedWait wait) {
        Object lock = wait.subject();
        return (lock instanceof ReadWriteLock ? "the " + wait.lock().describe(wait.mode()) + " of " : "")
                + of(lock, wait.lockName());
    }

    /** The class, identity and name of a lock, without its state. */
    public static String of(Object lock, @Nullable String name) {
        return label(kind(shownClass(lock)) + "@" + Integer.toHexString(System.identityHashCode(lock)), name);
    }

    /** The library's hidden classes go by the public one that they extend. */
    static Class<?> shownClass(Object lock) {
        Class<?> type = lock.getClass();
        boolean hidden =
                !Modifier.isPublic(type.getModifiers()) && type.getName().startsWith("dev.latchkey.locks.");
        return hidden ? requireNonNull(type.getSuperclass()) : type;
    }

    /**
     * One frame a line, each after a line break, in the form that IDEs link to the source, from the call on the lock
     * down.
     */
    public static String trace(List<StackTraceElement> stack) {
        long inner = stack.stream()
                .takeWhile(frame -> MACHINERY.stream().anyMatch(frame.getClassName()::startsWith))
                .count();
        return frames(stack.stream().skip(Math.max(inner - 1, 0)));
    }

    private static String frames(Stream<StackTraceElement> stack) {
        return stack.map(frame -> "\n\tat " + frame).collect(Collectors.joining());
    }
}
