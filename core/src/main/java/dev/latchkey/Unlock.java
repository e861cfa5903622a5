package dev.latchkey;

import java.util.function.Consumer;

/** The release of a {@link Mutex} that has had watchers, in the form that {@code OutOfLine} takes. */
enum Unlock implements Consumer<Mutex<?>> {
    CHANGED(Integer.MAX_VALUE),

    /**
     * After a hold that never reached the value. No watcher need be tested, if predicates depend on the value alone;
     * but a program may lock and unlock just to have them look at something else.
     */
    UNCHANGED(256);

    private final int mostTests;

    Unlock(int mostTests) {
        this.mostTests = mostTests;
    }

    @Override
    public void accept(Mutex<?> mutex) {
        Watchers.release(mutex, mostTests);
    }
}
