package dev.latchkey.agent.internal.swap;

import dev.latchkey.agent.internal.log.Log;
import java.io.Serializable;
import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.LambdaConversionException;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** Links the method references to a lock's constructor or final query. */
public final class References {
    // Where the arguments of LambdaMetafactory have the method, and the flags that only its long form takes.
    private static final int METHOD = 1;
    private static final int FLAGS = 3;

    private References() {}

    /**
     * The bootstrap method, which falls back on the reference as it was compiled.
     *
     * @param replacement the static method to refer to instead
     * @param place its first argument, if it makes a lock; otherwise empty
     * @param arguments those that were compiled for {@link LambdaMetafactory}
     */
    public static CallSite link(
            MethodHandles.Lookup caller,
            String name,
            MethodType type,
            MethodHandle replacement,
            String place,
            Object... arguments)
            throws LambdaConversionException {
        MethodHandle compiled = factory(caller, name, type, arguments);
        try {
            Object[] changed = arguments.clone();
            changed[METHOD] = replacement;
            // A static method must be given exactly its own types, where a receiver may be of a subclass.
            MethodType captured = MethodType.methodType(
                    type.returnType(),
                    replacement.type().parameterList().subList(0, place.isEmpty() ? type.parameterCount() : 1));
            MethodHandle factory = factory(caller, name, captured, changed);
            factory = (place.isEmpty() ? factory : factory.bindTo(place)).asType(type);
            if (arguments.length > FLAGS && ((int) arguments[FLAGS] & LambdaMetafactory.FLAG_SERIALIZABLE) != 0) {
                factory = SerializableReference.factory(caller, name, factory, compiled, interfaces(type, arguments));
            }
            return new ConstantCallSite(
                    type.parameterCount() == 0 ? MethodHandles.constant(type.returnType(), factory.invoke()) : factory);
        } catch (Throwable anything) {
            Log.failure("a method reference was left unchanged", anything);
            return new ConstantCallSite(compiled);
        }
    }

    private static MethodHandle factory(MethodHandles.Lookup caller, String name, MethodType type, Object[] arguments)
            throws LambdaConversionException {
        CallSite site = arguments.length > FLAGS
                ? LambdaMetafactory.altMetafactory(caller, name, type, arguments)
                : LambdaMetafactory.metafactory(
                        caller, name, type, (MethodType) arguments[0], (MethodHandle) arguments[METHOD], (MethodType)
                                arguments[2]);
        return site.getTarget();
    }

    /** The only classes among the arguments are marker interfaces. */
    private static Set<Class<?>> interfaces(MethodType type, Object[] arguments) {
        Set<Class<?>> all = new LinkedHashSet<>(List.of(type.returnType()));
        for (Object argument : arguments) {
            if (argument instanceof Class<?> marker) {
                all.add(marker);
            }
        }
        all.add(Serializable.class);
        return all;
    }

    public static ReentrantLock newReentrantLock(String place) {
        return new SwappedLock(place);
    }

    public static ReentrantLock newReentrantLock(String place, boolean fair) {
        return new SwappedLock(fair, place);
    }

    public static ReentrantReadWriteLock newReentrantReadWriteLock(String place) {
        return new SwappedReadWriteLock(place);
    }

    public static ReentrantReadWriteLock newReentrantReadWriteLock(String place, boolean fair) {
        return new SwappedReadWriteLock(fair, place);
    }
}
