package dev.latchkey.libraries;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A process that runs a load whenever it is given a turn. */
final class Trial implements AutoCloseable {
    /**
     * @param root the project's folder, in which the agent and this module have been packaged
     * @param modules whether the libraries are on the module path
     */
    record Setting(Path root, Path jdk, boolean modules, Library library) {
        Trial plain() throws IOException {
            return start(List.of());
        }

        Trial underAgent(@Nullable Path report) throws IOException {
            String options = "include=" + library.packageName + (report == null ? "" : ",report=" + report);
            return start(List.of("-javaagent:" + root.resolve("agent/target/latchkey-agent.jar") + "=" + options));
        }

        private Trial start(List<String> flags) throws IOException {
            String classes = root.resolve("libraries/target/classes").toString();
            String jars = root.resolve("libraries/target/lib").toString();
            List<String> command = new ArrayList<>(
                    List.of(jdk.resolve("bin/java").toString(), "-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch"));
            command.addAll(flags);
            command.addAll(
                    modules
                            ? List.of("-cp", classes, "-p", jars, "--add-modules", "ALL-MODULE-PATH")
                            : List.of("-cp", classes + File.pathSeparator + jars + File.separator + "*"));
            command.addAll(List.of(RunLoad.class.getName(), library.name()));
            return new Trial(command);
        }
    }

    private final String command;
    private final Path errors = Files.createTempFile("latchkey", ".err");
    private final Process process;

    private Trial(List<String> words) throws IOException {
        command = String.join(" ", words);
        process = new ProcessBuilder(words).redirectError(errors.toFile()).start();
    }

    /** Gives it a turn, and returns its operations a second. */
    long run(int millis) throws IOException {
        process.outputWriter(UTF_8).append(String.valueOf(millis)).append('\n').flush();
        String answer = process.inputReader(UTF_8).readLine();
        if (answer == null || !answer.matches("\\d+ operations a second")) {
            throw failure("answered " + answer);
        }
        return Long.parseLong(answer.substring(0, answer.indexOf(' ')));
    }

    /** Has it check its result and end. Returns its standard error. */
    String finish() throws IOException, InterruptedException {
        process.outputWriter(UTF_8).close();
        if (!process.waitFor(1, TimeUnit.MINUTES) || process.exitValue() != 0) {
            throw failure("did not end well");
        }
        return Files.readString(errors);
    }

    private IOException failure(String what) throws IOException {
        return new IOException(command + "\n" + what + "\n" + Files.readString(errors));
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly();
        Files.delete(errors);
    }
}
