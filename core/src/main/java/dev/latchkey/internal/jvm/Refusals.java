package dev.latchkey.internal.jvm;

/** The answer to a serializer that would otherwise leave a value out. */
public final class Refusals {
    private Refusals() {}

    /** For a private method under Jackson's {@code JsonValue}, which a module's serializer takes precedence over. */
    public static UnsupportedOperationException ofJackson(Object holder) {
        return new UnsupportedOperationException(
                "Jackson cannot see the value of this " + holder.getClass().getSimpleName()
                        + ". Write the value itself; for a Mutex or an RwLock, register the LatchkeyModule of latchkey-jackson2 or latchkey-jackson3");
    }
}
