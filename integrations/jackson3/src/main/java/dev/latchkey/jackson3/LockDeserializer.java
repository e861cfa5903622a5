package dev.latchkey.jackson3;

import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.std.ReferenceTypeDeserializer;
import tools.jackson.databind.jsontype.TypeDeserializer;

/** Puts what Jackson has read behind a new lock. */
@SuppressWarnings({"serial", "NullAway"}) // On JDK 17 it does not see that a type argument is nullable.
final class LockDeserializer extends ReferenceTypeDeserializer<Object> {
    LockDeserializer(JavaType type, @Nullable TypeDeserializer types, @Nullable ValueDeserializer<?> content) {
        super(type, null, types, content);
    }

    @Override
    protected ReferenceTypeDeserializer<Object> withResolved(TypeDeserializer types, ValueDeserializer<?> content) {
        return new LockDeserializer(_fullType, types, content);
    }

    @Override
    public Object referenceValue(@Nullable Object value) {
        return _fullType.hasRawClass(Mutex.class)
                ? Mutex.<@Nullable Object>of(value)
                : RwLock.<@Nullable Object>of(value);
    }

    @Override
    public Object getNullValue(DeserializationContext context) {
        return referenceValue(_valueDeserializer.getNullValue(context));
    }

    /** Merging would change the old value outside its lock, so a merge gets a new lock too. */
    @Override
    public Boolean supportsUpdate(DeserializationConfig config) {
        return false;
    }

    @Override
    public Object updateReference(Object lock, @Nullable Object value) {
        return referenceValue(value);
    }

    @Override
    public @Nullable Object getReferenced(Object lock) {
        return null;
    }
}
