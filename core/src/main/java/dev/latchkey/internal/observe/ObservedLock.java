package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.ThreadIds;
import java.util.List;
import java.util.stream.LongStream;

/** A parking lock, as the diagnostics see it. */
public interface ObservedLock {
    /** The object that the user locks: a lock, or a Mutex that is its own. */
    Object subject();

    /** The same, but for such a Mutex a ParkingLock that is a view of it. */
    default Object rawLock() {
        return subject();
    }

    /** What messages call the lock, or the part of it, that is wanted in this mode. */
    String describe(Mode mode);

    /** The one thread whose hold keeps out a waiter in this mode, or {@link ThreadIds#NONE}. */
    long holder(Mode mode);

    /** The threads in its line. */
    List<Thread> threads();

    /** Whether its line is empty. */
    boolean isEmpty();

    /** Sets the flag that makes a release call its queue, and through that its {@link Observer}. */
    void setWakeWanted(boolean wanted);

    /** The threads that hold a read. */
    default LongStream readers() {
        return LongStream.empty();
    }

    /** Whether readers that came after {@code writer} have to wait for it. */
    default boolean holdsUpReaders(QueuedWait writer) {
        return false;
    }
}
