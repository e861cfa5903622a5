package dev.latchkey.agent.internal;

import static dev.latchkey.agent.internal.AgentJar.AGENT;
import static dev.latchkey.agent.internal.AgentJar.agent;
import static dev.latchkey.testing.Jvm.homeOf;
import static dev.latchkey.testing.Jvm.java;
import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.testing.Jvm;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.objectweb.asm.Type;
import sample.inside.Ledger;

/** What the agent says and writes, of a program that has its own Latchkey and ASM. */
class ReportsIT {
    private static final String LOCK = "sample.inside.Ledger.<init>:15";

    @TempDir
    Path folder;

    private Jvm run(List<String> flags, String... arguments) throws Exception {
        String path = String.join(File.pathSeparator, homeOf(Ledger.class), homeOf(Mutex.class), homeOf(Type.class));
        return java(folder, flags, "-cp", path, Ledger.class.getName(), List.of(arguments));
    }

    private String report(String name) throws Exception {
        Jvm jvm = run(List.of(agent("include=sample,report=" + name))).succeeded();
        assertThat(jvm.out().lines()).containsExactly("true");
        assertThat(jvm.err())
                .contains(
                        "swapping the locks made in sample;",
                        "made at 1 place",
                        "the report is in ",
                        name,
                        LOCK,
                        "Ledger.guilty");
        assertThat(folder.toFile().list()).containsExactly(name);
        return Files.readString(folder.resolve(name));
    }

    @Test
    void collapsedStacksNameTheHolderAndThePlaceAndNoFrameOfOurs() throws Exception {
        assertThat(report("r.collapsed").lines().findFirst().orElseThrow())
                .matches("sample.inside.Ledger.main:\\d+;sample.inside.Ledger.guilty:\\d+;" + LOCK + " \\d{6,}");
    }

    @Test
    void htmlIsAFlameGraph() throws Exception {
        assertThat(report("r.html")).startsWith("<!DOCTYPE html>").contains("Who made the others wait", "guilty:");
    }

    @Test
    void anyOtherFileHasTheTableAndThePlaces() throws Exception {
        assertThat(report("r"))
                .contains(
                        "wait caused",
                        "Ledger.guilty",
                        "Swapped: 1\n  " + LOCK,
                        "Left alone: 0",
                        "\tat sample.inside.Ledger.main(");
    }

    @Test
    void reportThatCanNoLongerBeWrittenDoesNotHarmTheProgram() throws Exception {
        Files.createDirectory(folder.resolve("gone"));
        Jvm jvm =
                run(List.of(agent("include=sample,report=gone/r.html")), "gone").succeeded();
        assertThat(jvm.err()).containsOnlyOnce("cannot write the report").contains("was not written", "Ledger.guilty");
    }

    @Test
    void propertiesAndTheFlightRecorderWork() throws Exception {
        Jvm jvm = run(List.of(
                agent("include=sample"),
                "-Dlatchkey.contention=whole.collapsed",
                "-Dlatchkey.slowWait=50ms",
                "-Dlatchkey.trackHolders=true",
                "-Djava.util.logging.SimpleFormatter.format=%3$s %5$s%n",
                "-XX:StartFlightRecording:filename=run.jfr"));
        assertThat(jvm.succeeded().err()).contains("dev.latchkey.slowWait ", LOCK, "The holder locked it");
        assertThat(folder.resolve("whole.collapsed")).content().contains("Ledger.guilty", LOCK);
        assertThat(RecordingFile.readAllEvents(folder.resolve("run.jfr")))
                .filteredOn(event -> event.hasField("lockName") && LOCK.equals(event.getString("lockName")))
                .extracting(event -> event.getEventType().getName())
                .contains("dev.latchkey.LockWait", "dev.latchkey.ContendedHold");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                                                        | off  | include is missing
                    =include=sample,colour=red          | off  | unknown option "colour=red"
                    =include=sample,report=no/such.html | off  | no/such.html": its folder does not exist
                    =include=sample                     | soon | latchkey.slowWait is "soon"
                    """)
    void badStartStopsTheJvmWithAMessage(String options, String slowWait, String message) throws Exception {
        String agent = "-javaagent:" + AGENT + (options == null ? "" : options);
        Jvm jvm = run(List.of(agent, "-Dlatchkey.slowWait=" + slowWait));
        assertThat(jvm.exitCode()).isEqualTo(2);
        assertThat(jvm.out()).isEmpty();
        assertThat(jvm.err()).contains(message).doesNotContain("\tat ");
        assertThat(folder).isEmptyDirectory();
    }
}
