package dev.latchkey.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Runs a class in a JVM of its own, for what is fixed at start-up or would harm other tests. */
public record Jvm(int exitCode, String output) {
    private static final int MOST_DUMP_LINES = 400;

    public static Jvm run(Class<?> main, List<String> flags, String... arguments) throws Exception {
        return run(Path.of(System.getProperty("java.home")), main, flags, arguments);
    }

    public static Jvm run(Path home, Class<?> main, List<String> flags, String... arguments) throws Exception {
        List<String> command = new ArrayList<>();
        command.add(home.resolve("bin/java").toString());
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(flags);
        command.add(main.getName());
        command.addAll(List.of(arguments));
        Path log = Files.createTempFile("latchkey", ".log");
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            boolean ended = process.waitFor(ConcurrentTest.LIMIT.toMillis(), TimeUnit.MILLISECONDS);
            if (!ended) {
                throw new AssertionError("The JVM hangs: " + Files.readString(log) + threadsOf(process));
            }
            return new Jvm(process.exitValue(), Files.readString(log));
        } finally {
            process.destroyForcibly();
            Files.delete(log);
        }
    }

    private static String threadsOf(Process process) throws IOException, InterruptedException {
        Path jstack = Path.of(System.getProperty("java.home"), "bin", "jstack");
        Path dump = Files.createTempFile("latchkey", ".dump");
        Process tool = new ProcessBuilder(jstack.toString(), String.valueOf(process.pid()))
                .redirectErrorStream(true)
                .redirectOutput(dump.toFile())
                .start();
        try {
            tool.waitFor(ConcurrentTest.LIMIT.toMillis(), TimeUnit.MILLISECONDS);
            return Files.readString(dump).lines().limit(MOST_DUMP_LINES).collect(Collectors.joining("\n"));
        } finally {
            tool.destroyForcibly();
            Files.delete(dump);
        }
    }

    /** Asserts a clean exit, and returns the output. */
    public String succeeded() {
        assertThat(exitCode).as(output).isZero();
        return output.strip();
    }
}
