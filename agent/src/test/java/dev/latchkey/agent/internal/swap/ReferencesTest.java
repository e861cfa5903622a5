package dev.latchkey.agent.internal.swap;

import static java.lang.invoke.MethodType.methodType;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ReferencesTest {
    private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();

    /** Links {@code ReentrantLock::new}, and calls it. */
    private static Object makeBy(MethodHandle replacement) throws Throwable {
        CallSite site = References.link(
                LOOKUP,
                "get",
                methodType(Supplier.class),
                replacement,
                "here",
                methodType(Object.class),
                LOOKUP.findConstructor(ReentrantLock.class, methodType(void.class)),
                methodType(ReentrantLock.class));
        return ((Supplier<?>) site.getTarget().invoke()).get();
    }

    @Test
    void referenceThatCannotBeChangedWorksAsCompiled() throws Throwable {
        MethodHandle direct =
                LOOKUP.findStatic(References.class, "newReentrantLock", methodType(ReentrantLock.class, String.class));
        assertThat(makeBy(direct)).isInstanceOf(SwappedLock.class);
        MethodHandle unlinkable = MethodHandles.empty(direct.type());
        assertThat(makeBy(unlinkable)).isExactlyInstanceOf(ReentrantLock.class);
    }
}
