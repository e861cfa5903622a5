package dev.latchkey.jackson2;

import com.fasterxml.jackson.core.Version;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.deser.Deserializers;
import com.fasterxml.jackson.databind.jsontype.TypeDeserializer;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.ser.Serializers;
import com.fasterxml.jackson.databind.type.ReferenceType;
import com.fasterxml.jackson.databind.type.TypeBindings;
import com.fasterxml.jackson.databind.type.TypeFactory;
import com.fasterxml.jackson.databind.type.TypeModifier;
import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/**
 * Writes a {@link Mutex} or an {@link RwLock} as its value, under its lock, and reads it back over the default lock.
 *
 * <pre>{@code
 * ObjectMapper mapper = JsonMapper.builder().addModule(new LatchkeyModule()).build();
 * }</pre>
 *
 * <p>{@code findAndAddModules()} finds it too. To Jackson they are reference types, as {@code Optional} is: type
 * information and annotations apply to the value, and a JSON null is read as a lock that holds null. Writing waits for
 * the lock, so a thread that holds a non-reentrant one gets an error.
 *
 * <p>A merge, by {@code @JsonMerge} or {@code readerForUpdating}, keeps the lock and changes the value under it.
 *
 * @since 1.1
 */
public final class LatchkeyModule extends com.fasterxml.jackson.databind.Module {
    /** Creates the module. */
    public LatchkeyModule() {}

    @Override
    public String getModuleName() {
        return "Latchkey";
    }

    @Override
    public Version version() {
        return Version.unknownVersion();
    }

    @Override
    public void setupModule(SetupContext context) {
        context.addTypeModifier(new Types());
        context.addSerializers(new Writers());
        context.addDeserializers(new Readers());
    }

    private static boolean isLock(Class<?> type) {
        return type == Mutex.class || type == RwLock.class;
    }

    private static final class Types extends TypeModifier {
        @Override
        public JavaType modifyType(JavaType type, Type declared, TypeBindings bindings, TypeFactory factory) {
            return isLock(type.getRawClass()) && !type.isReferenceType()
                    ? ReferenceType.upgradeFrom(type, type.containedTypeOrUnknown(0))
                    : type;
        }
    }

    private static final class Writers extends Serializers.Base {
        @Override
        public @Nullable JsonSerializer<?> findReferenceSerializer(
                SerializationConfig config,
                ReferenceType type,
                BeanDescription description,
                @Nullable TypeSerializer types,
                @Nullable JsonSerializer<Object> content) {
            return isLock(type.getRawClass()) ? new LockSerializer(type, types, content) : null;
        }
    }

    private static final class Readers extends Deserializers.Base {
        @Override
        public @Nullable JsonDeserializer<?> findReferenceDeserializer(
                ReferenceType type,
                DeserializationConfig config,
                BeanDescription description,
                @Nullable TypeDeserializer types,
                @Nullable JsonDeserializer<?> content) {
            return isLock(type.getRawClass()) ? new LockDeserializer(type, types, content) : null;
        }
    }
}
