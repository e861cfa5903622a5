package dev.latchkey;

/**
 * The failure of an operation that found an {@link OptionLock} free, but with the wrong content.
 *
 * <pre>{@code
 * OptionLock<String> slot = OptionLock.of("first");
 * boolean taken = slot.tryFill("second").containsFailure(FillState.FULL);
 * }</pre>
 */
public enum FillState {
    /** There was no value. */
    EMPTY,

    /** There was a value already. */
    FULL
}
