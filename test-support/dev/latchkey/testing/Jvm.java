package dev.latchkey.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * A JVM of its own that has ended, for what is fixed at start-up or would harm other tests. Every module's tests share
 * it.
 */
public record Jvm(int exitCode, String out, String err) {
    public static final Path HOME = Path.of(System.getProperty("java.home"));
    public static final String CLASS_PATH = System.getProperty("java.class.path");

    /** Only a hang lasts this long. It is shorter than a test's own limit, so that the failure can show the threads. */
    private static final Duration LIMIT = Duration.ofSeconds(Long.getLong("test.jvmLimitSeconds", 120));

    private static final int MOST_DUMP_LINES = 400;
    private static final Path HERE = Path.of(".");

    /** Runs a class on the tests' class path. */
    public static Jvm run(Class<?> main, List<String> flags, String... arguments) throws Exception {
        return run(HOME, main, flags, arguments);
    }

    public static Jvm run(Path home, Class<?> main, List<String> flags, String... arguments) throws Exception {
        return launch(home.resolve("bin/java"), HERE, "-cp", CLASS_PATH, flags, main.getName(), List.of(arguments));
    }

    /** Runs {@code java} in {@code folder}. Each argument is a list of words, or anything else as one word. */
    public static Jvm java(Path folder, Object... arguments) throws Exception {
        return launch(HOME.resolve("bin/java"), folder, arguments);
    }

    /** What {@code jstack} prints. */
    public static String threadDump(ProcessHandle process) throws Exception {
        return launch(HOME.resolve("bin/jstack"), HERE, "-l", process.pid()).output();
    }

    /** The folder or jar that a class came from. */
    public static String homeOf(Class<?> type) throws Exception {
        return new File(type.getProtectionDomain().getCodeSource().getLocation().toURI()).getPath();
    }

    private static Jvm launch(Path tool, Path folder, Object... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(tool.toString()));
        for (Object argument : arguments) {
            (argument instanceof List<?> words ? words : List.of(argument))
                    .forEach(word -> command.add(word.toString()));
        }
        Path out = Files.createTempFile("latchkey", ".out");
        Path err = Files.createTempFile("latchkey", ".err");
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().remove("JAVA_TOOL_OPTIONS"); // The JVM would mention it.
        Process process =
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
        try {
            if (!process.waitFor(LIMIT.toMillis(), TimeUnit.MILLISECONDS)) {
                String threads = tool.endsWith("jstack") ? "" : threadDump(process.toHandle());
                throw new AssertionError("The JVM hangs: " + Files.readString(out) + Files.readString(err)
                        + threads.lines().limit(MOST_DUMP_LINES).collect(Collectors.joining("\n")));
            }
            return new Jvm(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            Files.delete(out);
            Files.delete(err);
        }
    }

    /** The standard error, and then the standard output. */
    public String output() {
        return (err + out).strip();
    }

    /** Asserts a clean exit. */
    public Jvm succeeded() {
        assertThat(exitCode).as(output()).isZero();
        return this;
    }
}
