package dev.latchkey.atomic;

import dev.latchkey.internal.jvm.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** The middle of a {@link CachePadded}. */
abstract class ReferenceSlot<T extends @Nullable Object> extends ReferencePadding {
    static final VarHandle VALUE = Handles.field(MethodHandles.lookup(), "value", Object.class);

    volatile T value;

    ReferenceSlot(T value) {
        this.value = value;
    }
}
