package dev.latchkey.agent.internal;

import static dev.latchkey.agent.internal.AgentJar.agent;
import static dev.latchkey.testing.Jvm.homeOf;
import static dev.latchkey.testing.Jvm.java;
import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.testing.Jvm;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sample.Behaviour;
import sample.Streams;

/** Programs run with the agent and without it. The JDK's locks say what is right. */
class SameBehaviourIT {
    @TempDir
    Path folder;

    private Jvm run(List<String> flags, Class<?> main, String... arguments) throws Exception {
        String path = homeOf(main) + File.pathSeparator + homeOf(Test.class); // The jar brings a manifest.
        String opens = "--add-opens=java.base/java.util.concurrent.locks=ALL-UNNAMED";
        return java(
                        folder,
                        flags,
                        opens,
                        "-Djdk.virtualThreadScheduler.maxPoolSize=1",
                        "-cp",
                        path,
                        main.getName(),
                        List.of(arguments))
                .succeeded();
    }

    @ParameterizedTest
    @ValueSource(strings = {"include=sample.inside", "include=sample,report=report.txt"})
    void everyMethodDoesWhatTheJdksDoes(String options) throws Exception {
        Jvm plain = run(List.of(), Behaviour.class);
        Jvm swapped = run(List.of(agent(options)), Behaviour.class);
        assertThat(plain.out()).contains("in vain: [false, false, true]", "junit-jupiter-api");
        assertThat(swapped.out()).isEqualTo(plain.out());
        assertThat(swapped.err()).contains("swapped the locks made at").doesNotContain("unchanged", "cannot");
    }

    @Test
    void streamsAreReadWithOrWithoutTheAgent() throws Exception {
        List<String> agent = List.of(agent("include=sample.inside"));
        String plain = run(List.of(), Streams.class, "write", "plain.ser").out();
        Jvm written = run(agent, Streams.class, "write", "swapped.ser");
        assertThat(written.err()).contains("swapped the locks made at").doesNotContain("unchanged");
        assertThat(plain)
                .contains("references: [1, true, false, false]", "whole: [true, true, false, false, false]")
                .isEqualTo(written.out())
                .isEqualTo(run(List.of(), Streams.class, "read", "swapped.ser").out())
                .isEqualTo(run(agent, Streams.class, "read", "plain.ser").out())
                .isEqualTo(run(agent, Streams.class, "read", "swapped.ser").out());
    }
}
