package dev.latchkey.internal.jvm;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Start-up chores of classes that use atomics. */
public final class Handles {
    private Handles() {}

    /** Finds a field of the class that made {@code lookup}. */
    public static VarHandle field(MethodHandles.Lookup lookup, String name, Class<?> type) {
        try {
            return lookup.findVarHandle(lookup.lookupClass(), name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("No field " + name + " in " + lookup.lookupClass(), e);
        }
    }

    /**
     * Initializes classes that a slow path needs. A class whose initializer first runs with the stack or the heap
     * exhausted stays unusable for the life of the JVM. It takes the caller's lookup, since a native image finds a
     * class by name only if that is registered.
     */
    public static void initialize(MethodHandles.Lookup lookup, Class<?>... classes) {
        for (Class<?> type : classes) {
            try {
                lookup.ensureInitialized(type);
            } catch (IllegalAccessException e) {
                throw new LinkageError("Cannot reach " + type, e);
            }
        }
    }
}
