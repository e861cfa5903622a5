package dev.latchkey.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import app.Tour;
import dev.latchkey.testing.Jvm;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Real ProGuard shrinks, optimizes and renames an application together with the library. */
class ShrinkerIT {
    private static final List<Path> OURS = Stream.of("latchkey-", "latchkey-jackson2-", "latchkey-jackson3-")
            .map(Jars::named)
            .toList();
    private static final List<String> JACKSON = Stream.of(Jvm.CLASS_PATH.split(File.pathSeparator))
            .filter(jar -> Path.of(jar).getFileName().toString().matches("jackson-(core|databind|annotations).*"))
            .toList();

    @TempDir
    Path folder;

    /** ProGuard reads the JDK's classes from a jar, since not every JDK comes with jmods. */
    private Path jdkClasses() throws IOException {
        Path jar = folder.resolve("jdk.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
                Stream<Path> files = Files.walk(Path.of(URI.create("jrt:/java.base")))) {
            out.setLevel(0);
            for (Path file : files.filter(each -> each.toString().matches("/modules/java.base/javax?/.*\\.class"))
                    .toList()) {
                out.putNextEntry(
                        new JarEntry(file.subpath(2, file.getNameCount()).toString()));
                Files.copy(file, out);
            }
        }
        return jar;
    }

    private Path shrink(boolean withOurRules) throws Exception {
        Path shrunk = folder.resolve("shrunk.jar");
        List<String> rules = new ArrayList<>(List.of(
                "-injars " + Jars.ofTour(folder, Map.of()) + "(**.class)",
                "-libraryjars " + jdkClasses(),
                "-keep class app.Tour { public static void main(java.lang.String[]); }",
                "-keepclassmembers class app.Tour$Bean { <init>(); <fields>; }",
                "-keeppackagenames app",
                "-dontwarn java.**, javax.**, com.fasterxml.**, tools.jackson.**",
                "-allowaccessmodification",
                "-repackageclasses"));
        JACKSON.forEach(jar -> rules.add("-libraryjars " + jar + "(!META-INF/**,!module-info.class)"));
        for (Path jar : OURS) {
            rules.add("-injars " + jar + "(dev/**)");
            for (byte[] file : Jars.files(jar, "META-INF/proguard/.+").values()) {
                rules.add(withOurRules ? new String(file, StandardCharsets.UTF_8) : "-dontwarn **");
            }
        }
        rules.add("-outjars " + shrunk);
        Jvm.run(proguard.ProGuard.class, List.of(), "@" + Files.write(folder.resolve("rules.pro"), rules))
                .succeeded();
        return shrunk;
    }

    private Jvm run(Path jar, List<Path> streams) throws Exception {
        return Jvm.java(
                folder,
                "-ea",
                "-cp",
                jar + File.pathSeparator + String.join(File.pathSeparator, JACKSON),
                "app.Tour",
                streams);
    }

    private static Stream<String> callsIn(ClassNode type, String method) {
        return type.methods.stream()
                .filter(each -> each.name.equals(method))
                .flatMap(each -> Stream.of(each.instructions.toArray()))
                .flatMap(step -> step instanceof MethodInsnNode call ? Stream.of(call.name) : Stream.empty());
    }

    @Test
    void applicationWorksByTheRulesInTheJars() throws Exception {
        List<Path> golden;
        try (Stream<Path> files =
                Files.list(Path.of("../core/src/test/resources/golden").toAbsolutePath())) {
            golden = files.filter(file -> !file.endsWith("subclasses.ser")).toList(); // That has classes of the tests.
        }
        Path shrunk = shrink(true);
        List<String> expected = new ArrayList<>(Tour.EXPECTED);
        golden.forEach(file -> expected.add("same true"));
        assertThat(run(shrunk, golden).succeeded().out().lines()).containsExactlyElementsOf(expected);

        Map<String, ClassNode> before = Jars.classes(OURS.get(0));
        Map<String, ClassNode> after = Jars.classes(shrunk);
        assertThat(after).doesNotContainKey("dev.latchkey.LockCell");
        for (String padded : List.of("PaddedWord", "atomic.LongPadding", "atomic.PaddedLong", "atomic.CachePadded")) {
            assertThat(after.get("dev.latchkey." + padded).fields)
                    .hasSameSizeAs(before.get("dev.latchkey." + padded).fields);
        }
        assertThat(callsIn(after.get("dev.latchkey.internal.jvm.StackRoom"), "reserve"))
                .containsExactly("descend");
        assertThat(callsIn(after.get("dev.latchkey.internal.queue.WaitQueue"), "acquire"))
                .contains("reserve");
        assertThat(callsIn(after.get("dev.latchkey.internal.jvm.OutOfLine"), "run"))
                .containsExactly("call");
    }

    @Test
    void withoutThemItDoesNot() throws Exception {
        Jvm jvm = run(shrink(false), List.of());
        assertThat(jvm.exitCode()).isNotZero();
        assertThat(jvm.err()).containsPattern("NoSuchField|NoClassDefFound");
    }
}
