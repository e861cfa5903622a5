package dev.latchkey.jackson3;

import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.ser.std.ReferenceTypeSerializer;
import tools.jackson.databind.type.ReferenceType;
import tools.jackson.databind.util.NameTransformer;

/** Takes the lock around each of Jackson's looks at the value. */
@SuppressWarnings({"serial", "try"})
final class LockSerializer extends ReferenceTypeSerializer<Object> {
    LockSerializer(ReferenceType type, @Nullable TypeSerializer types, @Nullable ValueSerializer<Object> content) {
        super(type, false, types, content);
    }

    private LockSerializer(
            LockSerializer base,
            BeanProperty property,
            TypeSerializer types,
            ValueSerializer<?> content,
            NameTransformer names,
            Object suppressed,
            boolean suppressNulls) {
        super(base, property, types, content, names, suppressed, suppressNulls);
    }

    @Override
    protected ReferenceTypeSerializer<Object> withResolved(
            BeanProperty property, TypeSerializer types, ValueSerializer<?> content, NameTransformer names) {
        return new LockSerializer(this, property, types, content, names, _suppressableValue, _suppressNulls);
    }

    @Override
    public ReferenceTypeSerializer<Object> withContentInclusion(Object suppressed, boolean suppressNulls) {
        return new LockSerializer(
                this, _property, _valueTypeSerializer, _valueSerializer, _unwrapper, suppressed, suppressNulls);
    }

    @Override
    public void serialize(Object lock, JsonGenerator out, SerializationContext context) {
        try (var held = Hold.of(lock, false, context)) {
            super.serialize(lock, out, context);
        }
    }

    @Override
    public void serializeWithType(Object lock, JsonGenerator out, SerializationContext context, TypeSerializer types) {
        try (var held = Hold.of(lock, false, context)) {
            super.serializeWithType(lock, out, context, types);
        }
    }

    @Override
    public boolean isEmpty(SerializationContext context, Object lock) {
        try (var held = Hold.of(lock, false, context)) {
            return super.isEmpty(context, lock);
        }
    }

    @Override
    protected boolean _isValuePresent(Object lock) {
        return _getReferenced(lock) != null;
    }

    @Override
    protected @Nullable Object _getReferencedIfPresent(Object lock) {
        return _getReferenced(lock);
    }

    /** It is reached only under the lock. */
    @Override
    protected @Nullable Object _getReferenced(Object lock) {
        return lock instanceof Mutex<?> mutex ? mutex.unguarded() : ((RwLock<?>) lock).unguarded();
    }
}
