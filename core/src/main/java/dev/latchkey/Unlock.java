package dev.latchkey;

import java.util.function.Consumer;

/** The release of a {@link Mutex} that has had watchers, in the form that {@code OutOfLine} takes. */
enum Unlock implements Consumer<Mutex<?>> {
    CHANGED,

    /** After a hold that never reached the value. */
    UNCHANGED;

    @Override
    public void accept(Mutex<?> mutex) {
        Watchers.release(mutex, this == UNCHANGED);
    }
}
