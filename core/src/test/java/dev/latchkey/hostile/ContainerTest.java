package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.testing.ConcurrentTest;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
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
