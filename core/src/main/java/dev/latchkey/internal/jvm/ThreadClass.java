package dev.latchkey.internal.jvm;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Remembers whether a subclass of {@link Thread} leaves {@code getId()} alone, without keeping the class alive. */
final class ThreadClass extends WeakReference<Class<?>> {
    /**
     * Chains of entries, by identity hash; a ClassValue would cost more than the lock that asks. Written under the
     * monitor and read plainly: a reader that misses an entry, or sees no referent yet, looks again under the monitor.
     */
    private static final @Nullable ThreadClass[] TABLE = new ThreadClass[128];

    /**
     * The latest few classes that inherit the method and cannot be unloaded before the library, as those of most pools
     * cannot. Comparing with these is cheaper still. Written under the monitor; a stale read falls back on the table.
     */
    private static final @Nullable Class<?>[] PINNED = new Class<?>[4];

    private static int pins;

    private final boolean inheritsGetId;
    private final @Nullable ThreadClass next;

    private ThreadClass(Class<?> type, boolean inheritsGetId, @Nullable ThreadClass next) {
        super(type);
        this.inheritsGetId = inheritsGetId;
        this.next = next;
    }

    static boolean inheritsGetId(Class<?> type) {
        return type == PINNED[0] || type == PINNED[1] || type == PINNED[2] || type == PINNED[3] || lookUp(type);
    }

    private static boolean lookUp(Class<?> type) {
        int bucket = System.identityHashCode(type) & (TABLE.length - 1);
        ThreadClass entry = find(type, bucket);
        return (entry != null ? entry : add(type, bucket)).inheritsGetId;
    }

    private static @Nullable ThreadClass find(Class<?> type, int bucket) {
        ThreadClass entry = TABLE[bucket];
        while (entry != null && entry.get() != type) {
            entry = entry.next;
        }
        return entry;
    }

    private static ThreadClass add(Class<?> type, int bucket) {
        boolean inherits = inspect(type); // Outside the monitor, since it can load classes.
        synchronized (TABLE) {
            ThreadClass entry = find(type, bucket);
            if (entry == null) {
                ThreadClass rest = TABLE[bucket];
                while (rest != null && rest.get() == null) {
                    rest = rest.next;
                }
                entry = new ThreadClass(type, inherits, rest);
                TABLE[bucket] = entry;
                if (inherits && outlivesLibrary(type)) {
                    PINNED[pins++ & (PINNED.length - 1)] = type;
                }
            }
            return entry;
        }
    }

    private static boolean inspect(Class<?> type) {
        try {
            return type.getMethod("getId").getDeclaringClass() == Thread.class;
        } catch (NoSuchMethodException | LinkageError | SecurityException uninspectable) {
            return false;
        }
    }

    private static boolean outlivesLibrary(Class<?> type) {
        try {
            ClassLoader own = ThreadClass.class.getClassLoader();
            // On the boot path the library is never unloaded, and nor is what the system loader and its parents define.
            ClassLoader loader = own != null ? own : ClassLoader.getSystemClassLoader();
            while (loader != null && loader != type.getClassLoader()) {
                loader = loader.getParent();
            }
            return loader == type.getClassLoader();
        } catch (SecurityException | IllegalStateException forbiddenOrNotYetMade) {
            return false;
        }
    }
}
