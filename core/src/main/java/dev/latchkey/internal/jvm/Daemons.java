package dev.latchkey.internal.jvm;

import java.security.PrivilegedAction;

/** Makes the library's own threads. */
public final class Daemons {
    private Daemons() {}

    /** Returns a thread that is not started, and that keeps nothing of the calling one, such as its class loader. */
    @SuppressWarnings({"removal", "ThreadPriorityCheck"})
    public static Thread create(String name, Runnable work) {
        // Before JDK 24 a new thread keeps the protection domains on its maker's stack, up to a privileged call.
        return java.security.AccessController.doPrivileged((PrivilegedAction<Thread>) () -> {
            Thread thread = new Thread(outermostGroup(), work, name, 0, false);
            thread.setDaemon(true);
            thread.setPriority(Thread.NORM_PRIORITY);
            try {
                thread.setContextClassLoader(null);
            } catch (SecurityException forbidden) {
                // The thread keeps the loader only until it is idle.
            }
            return thread;
        });
    }

    /** The root of the thread groups, as far as the caller may see them. */
    public static ThreadGroup outermostGroup() {
        ThreadGroup group = Thread.currentThread().getThreadGroup();
        try {
            while (group.getParent() != null) {
                group = group.getParent();
            }
        } catch (SecurityException forbidden) {
            // This one will have to do.
        }
        return group;
    }
}
