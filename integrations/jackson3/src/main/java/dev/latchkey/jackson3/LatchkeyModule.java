package dev.latchkey.jackson3;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.Version;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.deser.Deserializers;
import tools.jackson.databind.jsontype.TypeDeserializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.ser.Serializers;
import tools.jackson.databind.type.ReferenceType;
import tools.jackson.databind.type.TypeBindings;
import tools.jackson.databind.type.TypeFactory;
import tools.jackson.databind.type.TypeModifier;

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
public final class LatchkeyModule extends tools.jackson.databind.JacksonModule {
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
        public @Nullable ValueSerializer<?> findReferenceSerializer(
                SerializationConfig config,
                ReferenceType type,
                BeanDescription.Supplier description,
                JsonFormat.@Nullable Value format,
                @Nullable TypeSerializer types,
                @Nullable ValueSerializer<Object> content) {
            return isLock(type.getRawClass()) ? new LockSerializer(type, types, content) : null;
        }
    }

    private static final class Readers extends Deserializers.Base {
        @Override
        public @Nullable ValueDeserializer<?> findReferenceDeserializer(
                ReferenceType type,
                DeserializationConfig config,
                BeanDescription.Supplier description,
                @Nullable TypeDeserializer types,
                @Nullable ValueDeserializer<?> content) {
            return isLock(type.getRawClass()) ? new LockDeserializer(type, types, content) : null;
        }

        @Override
        public boolean hasDeserializerFor(DeserializationConfig config, Class<?> type) {
            return isLock(type);
        }
    }
}
