package dev.latchkey.agent.internal.swap;

import java.util.concurrent.locks.Lock;

/**
 * What the JDK's object would say in {@code toString()}. Ours end as the JDK's do, so only the beginning is replaced.
 */
final class JdkText {
    private JdkText() {}

    static String ofExclusive(Class<?> shown, Object swapped, Lock ours) {
        String text = ours.toString();
        int held = text.indexOf("[Locked by ");
        return identity(shown, swapped) + (held < 0 ? "[Unlocked]" : text.substring(held));
    }

    static String ofCounts(Class<?> shown, Object swapped, Object ours) {
        String text = ours.toString();
        return identity(shown, swapped) + text.substring(text.lastIndexOf('['));
    }

    static String identity(Class<?> shown, Object swapped) {
        return shown.getName() + "@" + Integer.toHexString(swapped.hashCode());
    }
}
