package dev.latchkey.internal;

import java.util.Optional;

/** A thread, and the place in the user's code from which it called the library. It costs a stack walk. */
public final class CallSite {
    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final long threadId = ThreadIds.current();
    private final String threadName = ThreadIds.currentName();
    private final Optional<StackWalker.StackFrame> frame = WALKER.walk(frames ->
            frames.filter(each -> !isLibrary(each.getDeclaringClass())).findFirst());

    private CallSite() {}

    public static CallSite here() {
        return new CallSite();
    }

    /**
     * Both tests are needed: a fat jar gives all classes one origin, and the library's own tests share its packages.
     */
    private static boolean isLibrary(Class<?> type) {
        return type.getName().startsWith("dev.latchkey.")
                && type.getProtectionDomain() == CallSite.class.getProtectionDomain();
    }

    public long threadId() {
        return threadId;
    }

    public boolean isCurrentThread() {
        return threadId == ThreadIds.current();
    }

    @Override
    public String toString() {
        return threadName + " at " + frame.map(Object::toString).orElse("an unknown place");
    }
}
