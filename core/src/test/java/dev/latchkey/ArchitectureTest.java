package dev.latchkey;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.locks.AbstractParkingLock;
import dev.latchkey.locks.AbstractSpinLock;
import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.McsQueue;
import dev.latchkey.locks.OwnedLock;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.QueueLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.TicketLock;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("once")
class ArchitectureTest {
    /** A package may use only those after it. */
    private static final String[] LAYERS = Stream.of(
                    "",
                    ".locks",
                    ".thread",
                    ".diagnostics",
                    ".atomic",
                    ".outcome",
                    ".relax",
                    ".function",
                    ".internal.access",
                    ".internal.readwrite",
                    ".internal.spin",
                    ".internal.event",
                    ".internal.queue",
                    ".internal.observe",
                    ".internal.jvm")
            .map(suffix -> "dev.latchkey" + suffix)
            .toArray(String[]::new);

    private static final JavaClasses LIBRARY = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.latchkey");

    @Test
    void packagesUseOnlyThoseBelowThem() {
        classes().should().resideInAnyPackage(LAYERS).check(LIBRARY);
        for (int layer = 1; layer < LAYERS.length; layer++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(Arrays.copyOfRange(LAYERS, layer, LAYERS.length))
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(LAYERS[layer - 1])
                    .check(LIBRARY);
        }
    }

    /** The compiler infers the nearest shared superclass for {@code List.of(a, b)}, and then casts to it. */
    @Test
    void noTwoPublicClassesMeetInAHiddenOne() {
        List<Class<?>> exported = LIBRARY.stream()
                .<Class<?>>map(type -> type.reflect())
                .filter(type -> Modifier.isPublic(type.getModifiers()) && !type.isInterface())
                .filter(type -> !type.getPackageName().contains(".internal"))
                .toList();
        assertThat(exported).contains(ParkingLock.class, Lazy.class);
        for (Class<?> one : exported) {
            for (Class<?> other : exported) {
                Class<?> shared = one;
                while (!shared.isAssignableFrom(other)) {
                    shared = shared.getSuperclass();
                }
                assertThat(shared).as("where %s meets %s", one, other).isPublic();
            }
        }
    }

    @Test
    void releasedBasesKeepTheirPlaces() {
        assertThat(AbstractParkingLock.class).isAssignableFrom(ParkingLock.class, ReentrantParkingLock.class);
        assertThat(OwnedLock.class).isAssignableFrom(AbstractParkingLock.class, AbstractSpinLock.class);
        assertThat(AbstractSpinLock.class).isAssignableFrom(SpinLock.class, QueueLock.class);
        assertThat(QueueLock.class).isAssignableFrom(TicketLock.class, McsQueue.class);
        assertThat(McsQueue.class).isAssignableFrom(McsLock.class, BargingMcsLock.class);
    }

    @Test
    void usesOnlyTheJdkAndAnnotations() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.latchkey..",
                        "java..",
                        "jdk.jfr",
                        "com.fasterxml.jackson.annotation",
                        "org.jspecify..",
                        "com.google.errorprone.annotations")
                .check(LIBRARY);
    }

    @Test
    void onlySchedulerParksOrReadsTheClock() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(Scheduler.class)
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(LockSupport.class, "park", Object.class)
                .orShould()
                .callMethod(LockSupport.class, "parkNanos", Object.class, long.class)
                .orShould()
                .callMethod(LockSupport.class, "parkNanos", long.class)
                .orShould()
                .callMethod(LockSupport.class, "parkUntil", Object.class, long.class)
                .orShould()
                .callMethod(LockSupport.class, "unpark", Thread.class)
                .check(LIBRARY);
    }

    /** A subclass of Thread can override it, and keep it true for ever. */
    @Test
    void nothingAsksAThreadWhetherItIsInterrupted() {
        noClasses().should().callMethod(Thread.class, "isInterrupted").check(LIBRARY);
    }

    @Test
    void engineReachesDiagnosticsThroughOneClass() {
        noClasses()
                .that()
                .resideInAnyPackage("..internal.queue", "..internal.event", "..internal.readwrite")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*\\.observe\\.(?!(Observer|ObservedLock|QueuedWait|Mode|Regions)$).*")
                .check(LIBRARY);
    }

    @Test
    void onlyARelaxYields() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.latchkey.relax")
                .should()
                .callMethod(Scheduler.class, "yieldProcessor")
                .check(LIBRARY);
        noClasses()
                .that()
                .doNotBelongToAnyOf(Scheduler.class)
                .should()
                .callMethod(Thread.class, "yield")
                .check(LIBRARY);
    }
}
