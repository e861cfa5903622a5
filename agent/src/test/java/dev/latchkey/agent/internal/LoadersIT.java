package dev.latchkey.agent.internal;

import static dev.latchkey.agent.internal.AgentJar.AGENT;
import static dev.latchkey.agent.internal.AgentJar.agent;
import static dev.latchkey.testing.Jvm.homeOf;
import static dev.latchkey.testing.Jvm.java;
import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.locks.ParkingLock;
import dev.latchkey.testing.Jvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;
import sample.EarlyLoader;
import sample.Swapped;
import sample.inside.Deep;

/** Which locks are swapped, however the program and the agent are loaded. */
class LoadersIT {
    private static final String INSIDE = agent("include=sample.inside");

    @TempDir
    Path folder;

    private Jvm run(String loader, String... flags) throws Exception {
        String classes = homeOf(Swapped.class);
        return java(
                        folder,
                        List.of(flags),
                        "-cp",
                        classes,
                        Swapped.class.getName(),
                        loader,
                        Path.of(classes).toUri())
                .succeeded();
    }

    @Test
    void everyWayOfMakingALockIsSwappedAndTheRestIsListed() throws Exception {
        Jvm jvm = run("plain", INSIDE);
        assertThat(jvm.out().lines()).containsExactly("14 of 14", "false false");
        assertThat(jvm.err())
                .containsOnlyOnce("left alone sample.inside.Makers$Subclass: it extends ReentrantLock")
                .containsPattern("left alone sample.inside.Makers\\$Subclass.<init>:\\d+: it is made in a constructor")
                .contains("add report=FILE");
    }

    @Test
    void excludeWinsAndTheJdkIsNeverTouched() throws Exception {
        Jvm jvm = run("plain", agent("include=sample:java:jdk:sun:dev,exclude=sample"));
        assertThat(jvm.out()).startsWith("0 of 14");
        assertThat(jvm.err()).contains("swapped no lock").doesNotContain("left alone");
    }

    @Test
    void loaderWithoutAParentSeesTheAgent() throws Exception {
        assertThat(run("orphan", INSIDE).out()).startsWith("14 of 14");
    }

    @Test
    void loaderThatHidesTheAgentIsLeftAlone() throws Exception {
        Jvm jvm = run("strict", INSIDE);
        assertThat(jvm.out()).startsWith("0 of 14");
        assertThat(jvm.err()).contains("left alone sample.inside.Makers: its class loader", "swapped no lock");
    }

    @Test
    void jarMayBeRenamedGivenTwiceOrOnTheBootPath() throws Exception {
        Path renamed = Files.copy(AGENT, folder.resolve("an agent+1.jar"));
        assertThat(run("orphan", "-javaagent:" + renamed + "=include=sample").out())
                .startsWith("14 of 14");
        assertThat(run("plain", INSIDE, agent("include=sample")).out().lines())
                .containsExactly("14 of 14", "true false");
        Jvm onBootPath = run("plain", INSIDE, "-Xbootclasspath/a:" + AGENT);
        assertThat(onBootPath.out()).startsWith("14 of 14");
        assertThat(onBootPath.err()).doesNotContain("warning");
    }

    @Test
    void namedModuleOnASmallJdkIsSwapped() throws Exception {
        Path jar = folder.resolve("sample.jar");
        assertThat(ToolProvider.findFirst("jar")
                        .orElseThrow()
                        .run(System.out, System.err, "-cf", jar.toString(), "-C", homeOf(Swapped.class), "sample"))
                .isZero();
        Jvm jvm = java(
                folder,
                agent("include=sample.inside,report=report.html"),
                "--limit-modules",
                "java.instrument",
                "-p",
                jar,
                "-m",
                "sample/sample.Swapped",
                "plain",
                jar.toUri());
        assertThat(jvm.succeeded().out()).startsWith("14 of 14");
        assertThat(folder.resolve("report.html")).content().contains("<h1>No hold");
    }

    @Test
    void firstClassOnAFullStackSpoilsNothing() throws Exception {
        Jvm jvm = java(folder, agent("include=sample,report=report"), "-cp", homeOf(Deep.class), Deep.class.getName());
        assertThat(jvm.succeeded().out().lines()).containsExactly("true");
        assertThat(jvm.err()).contains("the report is in");
    }

    @Test
    void startLeavesTheJdksOneTimeSettingsToTheProgram() throws Exception {
        String loaded = java(
                        folder,
                        agent("include=sample,report=report"),
                        "-verbose:class",
                        "-cp",
                        homeOf(Swapped.class),
                        Swapped.class.getName(),
                        "plain",
                        folder.toUri())
                .succeeded()
                .out();
        assertThat(loaded.substring(0, loaded.indexOf("sample.Swapped ")))
                .doesNotContain("sun.nio.ch.IOUtil", "java.net.InetAddress", "LogManager", "ForkJoinPool ");
    }

    @Test
    @EnabledForJreRange(max = JRE.JAVA_23)
    void securityManagerTurnsTheAgentOffUnlessItIsTrusted() throws Exception {
        Jvm refused = run("plain", INSIDE, "-Djava.security.manager");
        assertThat(refused.out()).startsWith("0 of 14");
        assertThat(refused.err()).contains("the program runs without it", "AllPermission");
        Path policy = Files.writeString(
                folder.resolve("policy"),
                "grant codeBase \"" + AGENT.toUri() + "\" { permission java.security.AllPermission; };");
        assertThat(run("plain", INSIDE, "-Djava.security.manager", "-Djava.security.policy=" + policy)
                        .out())
                .startsWith("14 of 14");
    }

    @Test
    void systemLoaderMayLockWhileItIsBeingMade() throws Exception {
        String flags = "-Xbootclasspath/a:" + homeOf(ParkingLock.class);
        assertThat(run("plain", INSIDE, flags, "-Djava.system.class.loader=" + EarlyLoader.class.getName())
                        .out())
                .contains("locked", "14 of 14");
    }

    @Test
    void jarHoldsNothingThatAProgramCouldAlsoHave() throws Exception {
        try (JarFile jar = new JarFile(AGENT.toFile())) {
            assertThat(jar.stream().map(JarEntry::getName))
                    .filteredOn(name -> !name.endsWith("/") && !name.startsWith("dev/latchkey/agent/"))
                    .containsExactlyInAnyOrder("META-INF/MANIFEST.MF", "META-INF/LICENSE", "META-INF/THIRD-PARTY");
        }
    }
}
