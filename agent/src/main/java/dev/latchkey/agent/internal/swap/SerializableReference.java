package dev.latchkey.agent.internal.swap;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.V17;

import dev.latchkey.internal.jvm.Throwables;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;

/**
 * Makes a method reference that acts as the changed one, and is serialized as the compiled one. The changed one would
 * name the agent in the stream, and its own class would refuse to read it.
 */
final class SerializableReference {
    private static final Type OBJECT = Type.getType(Object.class);
    private static final MethodType PAIR = MethodType.methodType(void.class, Object.class, Object.class);
    private static final List<String> FIELDS = List.of("changed", "form");

    private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    private final Type self;

    private SerializableReference(Class<?> caller) {
        self = Type.getObjectType(Type.getInternalName(caller) + "$$Reference");
    }

    /** Both factories, and the one that it returns, take what the reference captures. */
    static MethodHandle factory(
            MethodHandles.Lookup caller,
            String name,
            MethodHandle changed,
            MethodHandle compiled,
            Set<Class<?>> interfaces)
            throws ReflectiveOperationException {
        byte[] bytes = new SerializableReference(caller.lookupClass()).generate(name, interfaces);
        MethodHandles.Lookup pair = caller.defineHiddenClass(bytes, true);
        Class<?> face = compiled.type().returnType();
        MethodHandle make = pair.findConstructor(pair.lookupClass(), PAIR);
        MethodHandle formOf = MethodHandles.lookup()
                .findStatic(
                        SerializableReference.class,
                        "formOf",
                        MethodType.methodType(Object.class, MethodHandles.Lookup.class, Object.class))
                .bindTo(caller);
        make = MethodHandles.filterArguments(make, 1, formOf).asType(MethodType.methodType(face, face, face));
        return MethodHandles.foldArguments(MethodHandles.collectArguments(make, 1, compiled), changed);
    }

    /** Gives its SerializedLambda, which programs also ask for by reflection. */
    @SuppressWarnings("UnusedMethod")
    private static Object formOf(MethodHandles.Lookup caller, Object compiled) {
        return (Callable<Object>) () -> {
            try {
                return caller.findVirtual(compiled.getClass(), "writeReplace", MethodType.methodType(Object.class))
                        .invoke(compiled);
            } catch (Throwable t) {
                throw Throwables.rethrow(t);
            }
        };
    }

    private byte[] generate(String name, Set<Class<?>> interfaces) {
        String[] names = interfaces.stream().map(Type::getInternalName).toArray(String[]::new);
        writer.visit(V17, ACC_FINAL | ACC_SYNTHETIC, self.getInternalName(), null, OBJECT.getInternalName(), names);
        addConstructor();
        Set<Method> added = new HashSet<>();
        for (Class<?> face : interfaces) {
            for (var method : face.getMethods()) {
                if (Modifier.isAbstract(method.getModifiers())
                        && method.getName().equals(name)
                        && added.add(Method.getMethod(method))) {
                    addForwarder(Type.getType(face), Method.getMethod(method));
                }
            }
        }
        GeneratorAdapter code = begin(ACC_PRIVATE, Method.getMethod("Object writeReplace()"));
        code.getField(self, "form", OBJECT);
        code.invokeInterface(Type.getType(Callable.class), Method.getMethod("Object call()"));
        end(code);
        return writer.toByteArray();
    }

    private void addConstructor() {
        GeneratorAdapter code = begin(ACC_PRIVATE, new Method("<init>", PAIR.toMethodDescriptorString()));
        code.invokeConstructor(OBJECT, Method.getMethod("void <init>()"));
        for (String field : FIELDS) {
            writer.visitField(ACC_PRIVATE | ACC_FINAL, field, OBJECT.getDescriptor(), null, null);
            code.loadThis();
            code.loadArg(FIELDS.indexOf(field));
            code.putField(self, field, OBJECT);
        }
        end(code);
    }

    private void addForwarder(Type face, Method method) {
        GeneratorAdapter code = begin(ACC_PUBLIC, method);
        code.getField(self, "changed", OBJECT);
        code.checkCast(face);
        code.loadArgs();
        code.invokeInterface(face, method);
        end(code);
    }

    /** Leaves {@code this} on the stack. */
    private GeneratorAdapter begin(int access, Method method) {
        GeneratorAdapter code = new GeneratorAdapter(access, method, null, null, writer);
        code.loadThis();
        return code;
    }

    private static void end(GeneratorAdapter code) {
        code.returnValue();
        code.endMethod();
    }
}
