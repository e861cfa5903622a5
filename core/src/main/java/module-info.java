/** Locks that own their data, and the small primitives around them. Start at {@link dev.latchkey.Mutex}. */
module dev.latchkey {
    requires static jdk.jfr;
    requires static org.jspecify;
    requires static com.fasterxml.jackson.annotation;
    requires static com.google.errorprone.annotations;

    exports dev.latchkey;
    exports dev.latchkey.atomic;
    exports dev.latchkey.diagnostics;
    exports dev.latchkey.function;
    exports dev.latchkey.locks;
    exports dev.latchkey.outcome;
    exports dev.latchkey.relax;
    exports dev.latchkey.thread;
}
