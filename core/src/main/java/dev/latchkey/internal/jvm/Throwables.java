package dev.latchkey.internal.jvm;

/** Passes on a throwable that was caught in one place and belongs in another. */
public final class Throwables {
    private Throwables() {}

    /** Throws {@code throwable} as it is. The return type lets callers write {@code throw rethrow(t)}. */
    public static Error rethrow(Throwable throwable) {
        return Throwables.<Error>throwAs(throwable);
    }

    @SuppressWarnings("unchecked") // Erased: nothing is cast.
    private static <X extends Throwable> Error throwAs(Throwable throwable) throws X {
        throw (X) throwable;
    }
}
