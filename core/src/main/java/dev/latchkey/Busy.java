package dev.latchkey;

/**
 * The mistake of a try that found the lock held. Trying again may succeed.
 *
 * <pre>{@code
 * OptionLock<String> slot = OptionLock.of("job");
 * boolean later = slot.tryTake().containsMistake(Busy.INSTANCE);
 * }</pre>
 */
public enum Busy {
    /** The only value. */
    INSTANCE;

    @Override
    public String toString() {
        return "Busy";
    }
}
