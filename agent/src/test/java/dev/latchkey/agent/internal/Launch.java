package dev.latchkey.agent.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A run of {@code java}, with its two outputs kept apart. */
public record Launch(int exitCode, String out, String err) {
    public static final Path AGENT = Path.of(System.getProperty("agent.jar"));

    public static String agent(String options) {
        return "-javaagent:" + AGENT + "=" + options;
    }

    /** Each argument is a list of words, or anything else as one word. */
    public static Launch java(Path folder, Object... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
        for (Object argument : arguments) {
            (argument instanceof List<?> words ? words : List.of(argument))
                    .forEach(word -> command.add(word.toString()));
        }
        Path out = Files.createTempFile("latchkey", ".out");
        Path err = Files.createTempFile("latchkey", ".err");
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().remove("JAVA_TOOL_OPTIONS"); // The JVM would mention it.
        Process process = builder.directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            boolean ended = process.waitFor(2, TimeUnit.MINUTES);
            assertThat(ended)
                    .as("the JVM hangs: %s%s", Files.readString(out), Files.readString(err))
                    .isTrue();
            return new Launch(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroyForcibly();
            Files.delete(out);
            Files.delete(err);
        }
    }

    /** The folder or jar that a class came from. */
    static String home(Class<?> type) throws Exception {
        return new File(type.getProtectionDomain().getCodeSource().getLocation().toURI()).getPath();
    }

    public Launch succeeded() {
        assertThat(exitCode).as(out + err).isZero();
        return this;
    }
}
