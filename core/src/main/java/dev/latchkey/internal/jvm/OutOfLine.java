package dev.latchkey.internal.jvm;

import java.util.function.Consumer;

/** Calls a slow path in a way that the JIT does not inline. It is never thrown. */
@SuppressWarnings({"serial", "ExtendsThrowable"})
public final class OutOfLine extends Throwable {
    /*
     * On a busy lock HotSpot would inline the whole slow path into lock() or unlock(), which then are too big to inline
     * into their callers, whose guards escape and are allocated. The annotation against that is the JDK's alone. But
     * HotSpot also declines to inline a method of a Throwable, unless the method being compiled calls it directly;
     * hence this superclass, and two calls. A method handle would do as well, but allocates during its first calls.
     */

    private OutOfLine() {}

    public static <T> void run(Consumer<T> slowPath, T target) {
        call(slowPath, target);
    }

    private static <T> void call(Consumer<T> slowPath, T target) {
        slowPath.accept(target);
    }
}
