package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;
import org.mockito.quality.Strictness;

/** A subclass may write any query in terms of any other, so the library calls none of them itself. */
@Tag("once")
@SuppressWarnings("WaitNotInLoop")
class OverriddenQueriesTest {
    @Test
    void noMethodCallsOneThatASubclassCanOverride() throws Exception {
        assertThat(Jvm.run(Program.class, List.of()).succeeded().output()).endsWith("called none");
    }

    /** In a JVM of its own, since Mockito rewrites the classes that it watches. */
    static final class Program extends ConcurrentTest {
        private final List<String> calls = new ArrayList<>();

        public static void main(String[] args) throws Exception {
            Program program = new Program();
            ReentrantParkingLock exclusive = program.watched(ReentrantParkingLock.class);
            program.use(exclusive, exclusive);
            ParkingReadWriteLock shared = program.watched(ParkingReadWriteLock.class);
            Lock upgrade = shared.upgradeLock();
            Lock read = shared.readLock();
            program.use(shared, shared.writeLock());
            assertThatThrownBy(upgrade::unlock).hasMessageContaining("upgrade lock");
            assertThatThrownBy(read::unlock).hasMessageContaining("read lock");
            assertThat(program.calls).isEmpty();
            System.out.println("called none");
        }

        /** Notes each call of a method that a subclass elsewhere could override. */
        private <T> T watched(Class<T> type) {
            return Mockito.mock(
                    type,
                    Mockito.withSettings()
                            .useConstructor()
                            .strictness(Strictness.LENIENT)
                            .defaultAnswer(call -> {
                                if (isOverridable(call.getMethod())) {
                                    calls.add(call.getMethod().getName());
                                }
                                return call.callRealMethod();
                            }));
        }

        private static boolean isOverridable(Method method) {
            int modifiers = method.getModifiers();
            return (Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers)) && !Modifier.isFinal(modifiers);
        }

        private void use(Object whole, Lock lock) throws Exception {
            Condition condition = lock.newCondition();
            lock.lock();
            List<Method> queries = new ArrayList<>();
            for (Method method : whole.getClass().getMethods()) {
                if (method.getName().matches("(is|has|get)(?!Class|h|Mockito).*|toString")) {
                    queries.add(method);
                }
            }
            assertThat(queries).hasSizeGreaterThan(8);
            for (Method query : queries) {
                calls.clear();
                Object argument =
                        List.of(query.getParameterTypes()).contains(Thread.class) ? Thread.currentThread() : condition;
                query.invoke(whole, query.getParameterCount() == 0 ? new Object[0] : new Object[] {argument});
                assertThat(calls).containsOnly(query.getName());
            }
            calls.clear();
            assertThat(condition.awaitNanos(Duration.ofMillis(1).toNanos())).isNotPositive();
            condition.signalAll();
            assertThat(condition.toString()).contains("Locked by");
            assertThat(calls).isEmpty();
            if (lock instanceof RawLock raw) {
                raw.forceUnlock();
                assertThat(calls).containsOnly("forceUnlock");
                calls.clear();
            }
        }
    }
}
