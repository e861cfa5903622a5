package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.diagnostics.Rivalry.Sides;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.io.File;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The property is fixed at start-up, so each case gets a JVM. */
@Tag("once")
class ContentionFileTest {
    @TempDir
    Path folder;

    @SuppressWarnings("try")
    static final class Program extends ConcurrentTest {
        /** It deletes any files that follow the rivalry. */
        public static void main(String[] args) throws Exception {
            Sides sides = Rivalry.valueOf(args[0]).on("ledger");
            Agent.Pending<Void> waiter;
            try (AutoCloseable hold = sides.holder().call()) {
                waiter = new Program().agent().start(() -> sides.waiter().call().close());
                waiter.blocked();
                letPass(BRIEF);
            }
            waiter.get();
            for (int i = 1; i < args.length; i++) {
                Files.delete(Path.of(args[i]));
            }
            System.err.println("served"); // Beside the library's errors, so that their order shows.
        }
    }

    private static Jvm run(Object value, String... arguments) throws Exception {
        return Jvm.run(Program.class, List.of("-Dlatchkey.contention=" + value), arguments);
    }

    @ParameterizedTest
    @EnumSource(names = {"MUTEX", "REENTRANT", "KEY", "WRITERS"})
    void wholeRunReplacesTheFileAtExit(Rivalry rivalry) throws Exception {
        Path file = Files.writeString(folder.resolve("run.collapsed"), "an earlier run 1\n".repeat(100));
        assertThat(run(file, rivalry.name()).succeeded().output()).isEqualTo("served");
        assertThat(file).content().matches("[\\w.$]+Program\\.main:\\d+;([^;\n]+;)?ledger \\d{4,}\n");
    }

    static final class TwoCopies {
        public static void main(String[] args) throws Exception {
            Program.main(new String[] {"MUTEX"});
            List<URL> path = new ArrayList<>();
            for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
                path.add(Path.of(entry).toUri().toURL());
            }
            Method main = new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())
                    .loadClass(Program.class.getName())
                    .getMethod("main", String[].class);
            main.setAccessible(true);
            main.invoke(null, (Object) new String[] {"MUTEX"});
        }
    }

    @Test
    void copiesOfTheLibraryShareTheFile() throws Exception {
        Path file = Files.writeString(folder.resolve("run.collapsed"), "an earlier run 1\n");
        Jvm.run(TwoCopies.class, List.of("-Dlatchkey.contention=" + file)).succeeded();
        assertThat(file).content().matches("([^ \n]+;ledger \\d{4,}\n){2}");
    }

    @Test
    void unwritableFileIsReportedAtFirstUseAndTheProgramGoesOn() throws Exception {
        for (Path file : List.of(folder, folder.resolve("absent/run.collapsed"))) {
            assertThat(run(file, "MUTEX").succeeded().output())
                    .containsOnlyOnce("latchkey.contention")
                    .containsSubsequence("cannot write", file.toString(), "served");
        }
    }

    @Test
    void soIsOneThatHasBecomeUnwritableByTheExit() throws Exception {
        Path file = Files.createDirectory(folder.resolve("gone")).resolve("run.collapsed");
        Jvm jvm =
                run(file, "MUTEX", file.toString(), file.getParent().toString()).succeeded();
        assertThat(jvm.err()).containsSubsequence("served", "cannot write", file.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " ", "true", "ON"})
    void valueThatIsNoFileNamesTheProperty(String value) throws Exception {
        Jvm jvm = run(value, "MUTEX");
        assertThat(jvm.exitCode()).isNotZero();
        assertThat(jvm.output()).contains("latchkey.contention is \"" + value + "\"", "the file to write");
    }
}
