package dev.latchkey.benchmarks.report;

import static java.util.Objects.requireNonNull;

import dev.latchkey.benchmarks.paired.Rounds;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Runs one table's paired rounds in a JVM of their own. */
final class PairedRun {
    private PairedRun() {}

    static void measure(Jdk jdk, Plan.Table table, int rounds, int millis, Samples samples)
            throws IOException, InterruptedException {
        Map<Source.Paired, Set<String>> subjects = new LinkedHashMap<>();
        for (Row row : table.rows()) {
            row.keys(jdk.version()).forEach(key -> {
                samples.forget(key);
                subjects.computeIfAbsent((Source.Paired) row.source(), source -> new LinkedHashSet<>())
                        .add(key.subject());
            });
        }
        Map<String, Source> contests = new LinkedHashMap<>();
        subjects.forEach((source, names) -> contests.put(source.contest(names), source));
        // While a heap grows, a load that allocates is timed on page faults.
        List<String> command = new ArrayList<>(List.of(
                jdk.java(),
                "-Xms1g",
                "-Xmx1g",
                "-XX:+AlwaysPreTouch",
                // So that every subject runs the same machine code for its steps.
                "-XX:CompileCommand=quiet",
                "-XX:CompileCommand=dontinline,dev.latchkey.benchmarks.loads.Loads::steps",
                "-cp",
                System.getProperty("java.class.path"),
                Rounds.class.getName(),
                "" + rounds,
                "" + millis));
        command.addAll(contests.keySet());
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        for (String line : process.inputReader().lines().toList()) {
            String[] cells = line.split("\t", -1);
            Samples.Key key = new Samples.Key(
                    jdk.version(), requireNonNull(contests.get(cells[0]), line).toString(), cells[1]);
            samples.add(key, Double.parseDouble(cells[2]));
            samples.add(key.cpu(), Double.parseDouble(cells[3]));
            samples.add(key.bytes(), Double.parseDouble(cells[4]));
        }
        if (process.waitFor() != 0) {
            throw new IOException("The paired rounds of " + table.name() + " failed");
        }
    }
}
