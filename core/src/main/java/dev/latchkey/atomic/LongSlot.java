package dev.latchkey.atomic;

import dev.latchkey.internal.jvm.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** The middle of a {@link PaddedLong}. */
abstract class LongSlot extends LongPadding {
    static final VarHandle VALUE = Handles.field(MethodHandles.lookup(), "value", long.class);

    volatile long value;

    LongSlot(long value) {
        this.value = value;
    }
}
