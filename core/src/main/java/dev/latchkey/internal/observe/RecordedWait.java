package dev.latchkey.internal.observe;

import org.jspecify.annotations.Nullable;

/** A wait's event in the flight recorder, under a type that loads without that module. */
public interface RecordedWait {
    void start(long holder);

    void finish(Object lock, @Nullable String name, Mode wanted, boolean succeeded);
}
