package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.Mutex;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.thread.Scope;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an application server asks of a library. */
@Tag("once")
class ContainerTest {
    @Test
    @EnabledForJreRange(max = JRE.JAVA_21)
    void needsNoPermissionFromASecurityManager() throws Exception {
        assertThat(Fork.plain(Feature.class, List.of("-Djava.security.manager")))
                .endsWith("used");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void survivingThreadDoesNotKeepTheClassLoader(boolean checks) throws Exception {
        assertThat(Fork.plain(Undeploy.class, List.of("-Dlatchkey.checks=" + checks))
                        .lines())
                .containsExactly("used", "collected");
    }

    @ParameterizedTest
    @ValueSource(strings = {"latchkey-timeouts", "latchkey-waits", "latchkey-watchdog"})
    void threadOfTheLibraryDoesNotKeepThePlugInThatStartedIt(String thread) throws Exception {
        assertThat(Fork.plain(Host.class, List.of("-Dlatchkey.slowWait=600s"), thread))
                .isEqualTo("collected");
    }

    static final class Host {
        /** Kept, so that it does not matter whether it has ended. */
        static Thread started;

        /** Makes the library start the thread of that name, and waits until it is interrupted. */
        @SuppressWarnings("MustBeClosedChecker")
        private static void need(String thread) throws InterruptedException {
            if (thread.equals("latchkey-timeouts")) {
                Scope.builder().timeout(Duration.ofDays(1)).run(scope -> Thread.sleep(Long.MAX_VALUE));
            }
            Mutex<Integer> mutex = Mutex.of(0);
            assertThat(mutex.lock().detach()).isNotNull();
            mutex.lockInterruptibly();
        }

        private static Thread find(String name) {
            return Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().equals(name))
                    .findAny()
                    .orElse(null);
        }

        public static void main(String[] args) throws Exception {
            Runnable need = () -> assertThatThrownBy(() -> need(args[0])).isInstanceOf(InterruptedException.class);
            WeakReference<ClassLoader> plugIn = runInPlugIn(need, () -> {
                ConcurrentTest.eventually(() -> (started = find(args[0])) != null);
            });
            ConcurrentTest.assertCollected(plugIn);
            System.out.println("collected");
        }

        private static WeakReference<ClassLoader> runInPlugIn(Runnable work, Runnable meanwhile) throws Exception {
            URL[] path = {Fork.location(PlugIn.class)};
            try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
                Thread thread = (Thread) loader.loadClass(PlugIn.class.getName())
                        .getConstructor(Runnable.class)
                        .newInstance(work);
                thread.start();
                meanwhile.run();
                thread.interrupt();
                thread.join();
                return new WeakReference<>(loader);
            }
        }
    }

    /** Offers a new thread each way to keep its class loader: its frames, its context loader and a thread-local. */
    public static final class PlugIn extends Thread {
        private static final ThreadLocal<Object> CONTEXT = new InheritableThreadLocal<>();

        public PlugIn(Runnable work) {
            super(work);
            setContextClassLoader(PlugIn.class.getClassLoader());
        }

        @Override
        public void run() {
            CONTEXT.set(PlugIn.class);
            super.run();
        }
    }

    static final class Undeploy {
        public static void main(String[] args) throws Exception {
            ConcurrentTest.assertCollected(deployAndUse());
            System.out.println("collected");
        }

        private static WeakReference<ClassLoader> deployAndUse() throws Exception {
            URL[] path = {Fork.location(Mutex.class), Fork.location(Feature.class)};
            try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
                Method main = loader.loadClass(Feature.class.getName()).getMethod("main", String[].class);
                main.setAccessible(true);
                main.invoke(null, (Object) new String[0]);
                return new WeakReference<>(loader);
            }
        }
    }
}
