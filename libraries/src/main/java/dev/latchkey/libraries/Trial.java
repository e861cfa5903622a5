package dev.latchkey.libraries;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Runs loads as whole processes.
 *
 * @param root the project's folder, in which the agent and this module have been packaged
 * @param modules whether the libraries are on the module path
 */
record Trial(Path root, Path jdk, boolean modules, Duration warmUp, Duration length) {
    /** @param rate the operations a second, after the warm-up */
    record Result(long rate, String errors) {}

    Result plain(Library library) throws IOException, InterruptedException {
        return run(library, List.of());
    }

    /** The options, if any, begin with a comma. */
    Result underAgent(Library library, String options) throws IOException, InterruptedException {
        Path jar = root.resolve("agent/target/latchkey-agent.jar");
        return run(library, List.of("-javaagent:" + jar + "=include=" + library.packageName + options));
    }

    private Result run(Library library, List<String> flags) throws IOException, InterruptedException {
        Path target = root.resolve("libraries/target");
        String classes = target.resolve("classes").toString();
        String jars = target.resolve("lib").toString();
        List<String> command = new ArrayList<>(List.of(jdk.resolve("bin/java").toString(), "-Xms1g", "-Xmx1g"));
        command.addAll(flags);
        command.addAll(
                modules
                        ? List.of("-cp", classes, "-p", jars, "--add-modules", "ALL-MODULE-PATH")
                        : List.of("-cp", classes + File.pathSeparator + jars + File.separator + "*"));
        command.addAll(
                List.of(RunLoad.class.getName(), library.name(), "" + warmUp.toMillis(), "" + length.toMillis()));
        Path out = Files.createTempFile("latchkey", ".out");
        Path err = Files.createTempFile("latchkey", ".err");
        Process process = new ProcessBuilder(command)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            boolean ended = process.waitFor(warmUp.plus(length).plusMinutes(1).toSeconds(), TimeUnit.SECONDS);
            if (!ended || process.exitValue() != 0) {
                throw new IOException((ended ? "This failed: " : "This hangs: ") + String.join(" ", command) + "\n"
                        + Files.readString(err));
            }
            List<String> lines = Files.readAllLines(out);
            return new Result(Long.parseLong(lines.get(lines.size() - 1).split(" ", 2)[0]), Files.readString(err));
        } finally {
            process.destroyForcibly();
            Files.delete(out);
            Files.delete(err);
        }
    }
}
