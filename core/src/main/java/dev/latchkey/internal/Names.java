package dev.latchkey.internal;

import java.util.List;
import java.util.stream.Collectors;

/** How reports name locks and show stacks. */
public final class Names {
    private Names() {}

    /** The class and identity of a lock, without its state. */
    public static String of(Object lock) {
        return lock.getClass().getSimpleName() + "@" + Integer.toHexString(System.identityHashCode(lock));
    }

    /** One frame a line, each after a line break, in the form that IDEs link to the source. */
    public static String trace(List<StackTraceElement> stack) {
        return stack.stream().map(frame -> "\n\tat " + frame).collect(Collectors.joining());
    }
}
