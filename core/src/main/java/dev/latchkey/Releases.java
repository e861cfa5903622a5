package dev.latchkey;

/**
 * Keeps the compiled {@code close()} of a guard small, on the JDKs where a large one costs an allocation.
 */
@SuppressWarnings({"serial", "ExtendsThrowable"}) // Never made, let alone thrown.
final class Releases extends Throwable {
    /*
     * Before JDK 22, HotSpot compiles the exception handler of a try-with-resources even if it has never run. It
     * inlines the close() there only if that method's own machine code is under 625 bytes, and otherwise the guard
     * escapes. A read-write release is larger, as is that of a borrowed lock, so it stays a call, by the means that
     * OutOfLine explains.
     */

    static final boolean APART = Runtime.version().feature() < 22;

    private Releases() {}

    static void unlock(Backing backing, Mutex<?> mutex) {
        backing.unlock(mutex);
    }

    static void read(RwLock<?> lock) {
        lock.unlockRead();
    }

    static void write(RwLock<?> lock) {
        lock.unlockWrite();
    }
}
