package dev.latchkey;

import java.util.Optional;

/**
 * The guard of an {@link OptionLock}, through which the slot can be filled and emptied. It may be handed to another
 * thread.
 *
 * <pre>{@code
 * OptionLock<String> slot = OptionLock.of("old");
 * try (OptionGuard<String> guard = slot.spinLock()) {
 *     guard.replace("new").ifPresent(System.out::println);
 * }
 * }</pre>
 *
 * @param <T> the value's type
 */
public sealed interface OptionGuard<T> extends Guard<Optional<T>> permits OptionHold {
    /** Empties the slot, and returns what it held. */
    Optional<T> take();

    /** Fills the slot with {@code value}, and returns what it held. */
    Optional<T> replace(T value);
}
