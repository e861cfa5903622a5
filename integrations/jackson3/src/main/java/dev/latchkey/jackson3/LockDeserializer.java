package dev.latchkey.jackson3;

import dev.latchkey.Guard;
import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.SettableBeanProperty;
import tools.jackson.databind.deser.std.ReferenceTypeDeserializer;
import tools.jackson.databind.jsontype.TypeDeserializer;

/** Puts what Jackson has read behind a new lock, or merges it under an old one. */
@SuppressWarnings({"serial", "NullAway"}) // On JDK 17 it does not see that a type argument is nullable.
final class LockDeserializer extends ReferenceTypeDeserializer<Object> {
    /** Under default typing Jackson merges by the lock's class alone. This property has the type that it left out. */
    private final @Nullable BeanProperty declaration;

    LockDeserializer(JavaType type, @Nullable TypeDeserializer types, @Nullable ValueDeserializer<?> content) {
        super(type, null, types, content);
        declaration = null;
    }

    private LockDeserializer(LockDeserializer raw, BeanProperty declaration) {
        super(raw._fullType, null, raw._valueTypeDeserializer, raw._valueDeserializer);
        this.declaration = declaration;
    }

    @Override
    protected ReferenceTypeDeserializer<Object> withResolved(TypeDeserializer types, ValueDeserializer<?> content) {
        return new LockDeserializer(_fullType, types, content);
    }

    /** A raw lock inside the property's value passes this test too, but under default typing it is never merged. */
    @Override
    public ValueDeserializer<?> createContextual(DeserializationContext context, @Nullable BeanProperty property) {
        LockDeserializer resolved = (LockDeserializer) super.createContextual(context, property);
        return property instanceof SettableBeanProperty settable
                        && settable.hasValueTypeDeserializer()
                        && _fullType.containedTypeCount() == 0
                        && settable.getType().containedTypeCount() > 0
                        && settable.getType().hasRawClass(_fullType.getRawClass())
                ? new LockDeserializer(resolved, settable)
                : resolved;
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

    /** Jackson's own method insists on a type id, though it writes none for a string, an integer or a boolean. */
    @Override
    public Object deserializeWithType(JsonParser in, DeserializationContext context, TypeDeserializer types) {
        return in.hasToken(JsonToken.VALUE_NULL) ? getNullValue(context) : deserialize(in, context);
    }

    /** A map merges its values this way under default typing. Jackson's own method would make a new lock. */
    @Override
    public Object deserializeWithType(
            JsonParser in, DeserializationContext context, TypeDeserializer types, Object lock) {
        return deserialize(in, context, lock);
    }

    @Override
    public Boolean supportsUpdate(DeserializationConfig config) {
        return true;
    }

    /** Merges under the lock. A value that cannot be merged into is replaced there. */
    @Override
    @SuppressWarnings("unchecked")
    public Object deserialize(JsonParser in, DeserializationContext context, Object lock) {
        if (declaration != null) {
            return context.findContextualValueDeserializer(declaration.getType(), declaration)
                    .deserialize(in, context, lock);
        }
        try (Hold held = Hold.of(lock, true, context)) {
            Guard<@Nullable Object> guard = (Guard<@Nullable Object>) held.guard;
            guard.set(merge(in, context, guard.get()));
        }
        return lock;
    }

    private @Nullable Object merge(JsonParser in, DeserializationContext context, @Nullable Object old) {
        if (_valueTypeDeserializer != null) {
            return mergeEntries(old, _valueDeserializer.deserializeWithType(in, context, _valueTypeDeserializer));
        }
        // readerForUpdating knows only the lock's class, and would put a Map in place of a bean.
        ValueDeserializer<Object> reader = old != null && _fullType.containedTypeCount() == 0
                ? context.findContextualValueDeserializer(context.constructType(old.getClass()), null)
                : _valueDeserializer;
        return old == null || Boolean.FALSE.equals(reader.supportsUpdate(context.getConfig()))
                ? reader.deserialize(in, context)
                : reader.deserialize(in, context, old);
    }

    /** Jackson reads a value that has a type id only into a new object, so that replaces anything but a container. */
    @SuppressWarnings("unchecked")
    private static @Nullable Object mergeEntries(@Nullable Object old, @Nullable Object read) {
        if (old instanceof Map<?, ?> map && read instanceof Map<?, ?> entries) {
            ((Map<Object, Object>) map).putAll(entries);
            return old;
        }
        if (old instanceof Collection<?> collection && read instanceof Collection<?> elements) {
            ((Collection<Object>) collection).addAll(elements);
            return old;
        }
        return read;
    }

    // Only the merge that is overridden above calls these two, and it would do so without the lock.

    @Override
    public Object updateReference(Object lock, @Nullable Object value) {
        throw new UnsupportedOperationException("A value is merged only under its lock");
    }

    @Override
    public Object getReferenced(Object lock) {
        throw new UnsupportedOperationException("A value is merged only under its lock");
    }
}
