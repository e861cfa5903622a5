package dev.latchkey.internal.jvm;

import java.util.List;
import java.util.Optional;

/** A thread, and the place in the user's code from which it called the library. It costs a stack walk. */
public final class CallSite {
    private static final int MOST_FRAMES = 512;
    private static final StackWalker WALKER = walker();

    private final long threadId = ThreadIds.current();
    private final String threadName = ThreadIds.currentName();
    private final Optional<StackWalker.StackFrame> frame =
            WALKER.walk(frames -> frames.filter(each -> !isLibrary(each)).findFirst());

    private CallSite() {}

    public static CallSite here() {
        return new CallSite();
    }

    /** The innermost frames of the calling thread, without the library's. */
    public static List<StackTraceElement> stack() {
        return WALKER.walk(frames -> frames.filter(each -> !isLibrary(each))
                .limit(MOST_FRAMES)
                .map(StackWalker.StackFrame::toStackTraceElement)
                .toList());
    }

    private static StackWalker walker() {
        try {
            return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
        } catch (SecurityException forbidden) {
            return StackWalker.getInstance();
        }
    }

    /**
     * Both tests are needed: a fat jar gives all classes one origin, and the library's own tests share its packages.
     */
    private static boolean isLibrary(StackWalker.StackFrame frame) {
        try {
            return frame.getClassName().startsWith("dev.latchkey.")
                    && frame.getDeclaringClass().getProtectionDomain() == CallSite.class.getProtectionDomain();
        } catch (UnsupportedOperationException | SecurityException forbidden) {
            return true;
        }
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
