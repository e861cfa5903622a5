package dev.latchkey.internal.observe;

/** A wait's event in the flight recorder, under a type that loads without that module. */
interface RecordedWait {
    void start(long holder);

    void finish(QueuedWait wait, boolean gotLock);
}
