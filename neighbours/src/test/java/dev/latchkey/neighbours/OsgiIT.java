package dev.latchkey.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import app.Tour;
import dev.latchkey.Mutex;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;
import org.osgi.framework.wiring.BundleRevision;

/** The jars as bundles in Equinox. */
class OsgiIT {
    @TempDir
    Path folder;

    private Framework framework;

    @BeforeEach
    void start() throws Exception {
        framework = ServiceLoader.load(FrameworkFactory.class)
                .findFirst()
                .orElseThrow()
                .newFramework(Map.of(
                        Constants.FRAMEWORK_STORAGE, folder.resolve("storage").toString()));
        framework.start();
    }

    @AfterEach
    void stop() throws Exception {
        framework.stop();
        framework.waitForStop(0);
    }

    private Bundle install(Path jar) throws Exception {
        return framework.getBundleContext().installBundle(jar.toUri().toString());
    }

    private static Stream<String> exportsOf(Bundle bundle) {
        return bundle.adapt(BundleRevision.class).getDeclaredCapabilities("osgi.wiring.package").stream()
                .map(export -> (String) export.getAttributes().get("osgi.wiring.package"));
    }

    @Test
    void libraryNeedsNoOtherBundleAndExportsWhatItsModuleDoes() throws Exception {
        Path jar = Jars.named("latchkey-");
        Bundle library = install(jar);
        library.start();
        assertThat(library.getSymbolicName()).isEqualTo("dev.latchkey");
        assertThat(exportsOf(library))
                .containsExactlyInAnyOrderElementsOf(
                        ModuleFinder.of(jar).find("dev.latchkey").orElseThrow().descriptor().exports().stream()
                                .map(ModuleDescriptor.Exports::source)
                                .toList());
        assertThat(library.loadClass("dev.latchkey.Mutex")
                        .getMethod("of", Object.class)
                        .invoke(null, 1))
                .hasToString("Mutex[ParkingLock[unlocked]]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"jackson2", "jackson3", "micrometer", "kotlin"})
    void adapterExportsItsPackage(String name) throws Exception {
        Bundle adapter = install(Jars.named("latchkey-" + name + "-"));
        assertThat(exportsOf(adapter))
                .containsExactly("dev.latchkey." + name)
                .containsExactly(adapter.getSymbolicName());
    }

    @Test
    void applicationRunsAsABundle() throws Exception {
        for (String jar : List.of(
                "latchkey-",
                "latchkey-jackson2-",
                "latchkey-jackson3-",
                "jackson-annotations-",
                "jackson-core-2",
                "jackson-databind-2",
                "jackson-core-3",
                "jackson-databind-3",
                "micrometer-core-",
                "micrometer-commons-",
                "micrometer-observation-",
                "HdrHistogram-",
                "jspecify-")) {
            install(Jars.named(jar));
        }
        Bundle metrics = install(Jars.named("latchkey-micrometer-"));
        Bundle tour = install(Jars.ofTour(
                folder,
                Map.of("Bundle-ManifestVersion", "2", "Bundle-SymbolicName", "app", "DynamicImport-Package", "*")));
        Callable<?> application =
                (Callable<?>) tour.loadClass("app.Tour").getConstructor().newInstance();
        assertThat(application.call()).isEqualTo(Tour.EXPECTED);
        assertThat(tour.loadClass("dev.latchkey.Mutex")).isNotSameAs(Mutex.class);
        metrics.start();
        assertThat(metrics.loadClass("dev.latchkey.micrometer.LockMetrics")
                        .getConstructor()
                        .newInstance())
                .isInstanceOf(AutoCloseable.class);
    }
}
