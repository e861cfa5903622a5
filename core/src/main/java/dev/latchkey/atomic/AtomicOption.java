package dev.latchkey.atomic;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.latchkey.internal.jvm.Refusals;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A lock-free slot for handing a value from one thread to another. There is no way to peek, so each value reaches
 * exactly one taker, who then has it to itself. Every operation is volatile. Null is refused.
 *
 * <pre>{@code
 * AtomicOption<String> mailbox = AtomicOption.empty();
 * mailbox.fill("result");
 * mailbox.take().ifPresent(System.out::println);
 * }</pre>
 *
 * @param <T> the value's type
 */
public final class AtomicOption<T> {
    private final AtomicReference<@Nullable T> slot = new AtomicReference<>();

    private AtomicOption() {}

    /** Creates an empty slot. */
    public static <T> AtomicOption<T> empty() {
        return new AtomicOption<>();
    }

    /** Creates a slot that holds {@code value}. */
    public static <T> AtomicOption<T> of(T value) {
        AtomicOption<T> option = new AtomicOption<>();
        option.slot.set(requireNonNull(value, "value"));
        return option;
    }

    /** Empties the slot, and returns what it held. An empty slot is not written to, so polling is cheap. */
    public Optional<T> take() {
        return isEmpty() ? Optional.empty() : Optional.ofNullable(slot.getAndSet(null));
    }

    /** Stores {@code value}, and returns what the slot held. */
    public Optional<T> replace(T value) {
        return Optional.ofNullable(slot.getAndSet(requireNonNull(value, "value")));
    }

    /** Stores {@code content}, which may be nothing, and returns what the slot held. */
    public Optional<T> swap(Optional<? extends T> content) {
        return requireNonNull(content, "content").isPresent() ? replace(content.get()) : take();
    }

    /** Stores {@code value} if the slot is empty, and returns whether it did. */
    public boolean fill(T value) {
        return slot.compareAndSet(null, requireNonNull(value, "value"));
    }

    /** Returns whether the slot holds a value. The answer can be out of date at once. */
    public boolean isPresent() {
        return slot.get() != null;
    }

    /** Returns whether the slot is empty. The answer can be out of date at once. */
    public boolean isEmpty() {
        return !isPresent();
    }

    /** Says whether there is a value, without reading it. */
    @Override
    public String toString() {
        return isPresent() ? "AtomicOption[present]" : "AtomicOption[empty]";
    }

    @JsonValue
    @SuppressWarnings("UnusedMethod") // Jackson calls it.
    private Object refuseJackson() {
        throw Refusals.ofJackson(this);
    }
}
