package dev.latchkey.stress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.testing.Jvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.openjdk.jcstress.infra.runners.TestList;

/** Runs jcstress in a JVM of its own, and counts the tests, since it reports success when it has run none. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class JcstressTest {
    private static final int SCALE = Integer.getInteger("stress.scale", 1);

    private record Run(int exitCode, String output) {
        /** Reads a line of the final report, such as "Failed tests: 2 matching test results". */
        long count(String heading) {
            Matcher line = Pattern.compile(heading + ": (\\d+) matching").matcher(output);
            return line.find() ? Long.parseLong(line.group(1)) : 0;
        }
    }

    private static Future<Run> lostWakeUp;

    /** jcstress sleeps for half a minute before it calls a thread stuck, so this runs beside the other tests. */
    @BeforeAll
    static void startLostWakeUp() {
        FutureTask<Run> run = new FutureTask<>(() -> jcstress("lost-wake-up", "BrokenStress.NoRecheck", 2_000));
        new Thread(run).start();
        lostWakeUp = run;
    }

    @Test
    @Order(1)
    void everyTestOfTheLibraryPasses() throws Exception {
        String selection = "^(?!.*\\.broken\\.).*" + System.getProperty("stress.only", "");
        Run run = jcstress("library", selection, 200 * SCALE);
        assertThat(run.exitCode()).as(run.output()).isZero();
        assertThat(run.count("All remaining tests"))
                .as(run.output())
                .isPositive()
                .isEqualTo(count(selection));
    }

    @Test
    @Order(2)
    void brokenLocksAreCaught() throws Exception {
        for (Run run : List.of(lostWakeUp.get(), jcstress("overlap", "BrokenStress.CheckThenSet", 1_000))) {
            assertThat(run.exitCode()).as(run.output()).isNotZero();
            assertThat(run.count("Failed tests")).as(run.output()).isEqualTo(1);
        }
    }

    private static long count(String selection) {
        return TestList.tests().stream()
                .filter(Pattern.compile(selection).asPredicate())
                .count();
    }

    private static Run jcstress(String name, String selection, int millis) throws Exception {
        Path folder = Files.createDirectories(Path.of("target", "jcstress", name));
        Jvm jvm = Jvm.java(
                folder,
                List.of("-cp", SoakTest.REAL_CLASS_PATH, "org.openjdk.jcstress.Main"),
                List.of("-t", selection, "-time", millis),
                List.of("-iters 1 -f 1 -fsm 1 -sc false -af NONE -pth false".split(" ")),
                List.of("-jvmArgs", "-XX:+TieredCompilation"));
        return new Run(jvm.exitCode(), jvm.output());
    }
}
