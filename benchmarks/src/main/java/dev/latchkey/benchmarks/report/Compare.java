package dev.latchkey.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The one command that measures everything. It alternates the subjects, so that a noisy minute hits them all. */
@Command(
        name = "benchmarks",
        description =
                "Compares Latchkey with the JDK. For real libraries under the agent, see run-benchmarks --real --help.",
        showDefaultValues = true)
public final class Compare implements Callable<Integer> {
    @Option(names = "--quick", description = "Three rounds, or one short fork, of each subject: rough.")
    boolean quick;

    @Option(
            names = "--all",
            description = "Also the tables that need a JVM for each figure: some 5 minutes more a JDK.")
    boolean all;

    @Option(names = "--runs", description = "Whole runs. medians.md and the charts have the median of these.")
    int runs = 1;

    @Option(names = "--rounds", description = "Paired rounds for each row.")
    int rounds = 7;

    @Option(names = "--round-millis", description = "Each subject's turn in a round.")
    int roundMillis = 80;

    @Option(names = "--forks", description = "JVMs for each subject.")
    int forks = 3;

    @Option(names = "--millis", description = "JMH's warm-up and measurement each take twice this.")
    int iterationMillis = 150;

    @Option(names = "--threads", split = ",", description = "FEW,MANY: thread counts for the contended loads.")
    int[] threads = {2, 8};

    @Option(names = "--table", split = ",", description = "Measure only these tables.")
    List<String> only = new ArrayList<>();

    @Option(names = "--jdk", description = "The home of a JDK to measure on; repeat for several. Default: this one.")
    List<Path> homes = new ArrayList<>();

    @Option(names = "--out", description = "Where the results go. Earlier figures of other tables are kept.")
    Path out = Path.of("target", "comparison");

    @Option(names = "--help", usageHelp = true, description = "Show this text.")
    boolean help;

    private record Job(Jdk jdk, Source.Forked source, Samples.Key key) {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new Compare()).execute(args));
    }

    @Override
    public Integer call() throws Exception {
        if (threads.length != 2
                || threads[0] < 2
                || threads[1] < 2
                || IntStream.of(runs, forks, iterationMillis, rounds, roundMillis)
                        .anyMatch(n -> n < 1)) {
            throw usage("--threads takes two counts of 2 or more, and the other numbers 1 or more");
        }
        List<Plan.Table> tables = new Plan(threads[0], threads[1]).tables();
        List<String> names = tables.stream().map(Plan.Table::name).toList();
        if (!names.containsAll(only)) {
            throw usage("--table takes " + String.join(", ", names));
        }
        List<Plan.Table> chosen = tables.stream()
                .filter(table ->
                        only.isEmpty() ? all || table.isPaired() || table.isSummary() : only.contains(table.name()))
                .toList();
        List<Jdk> jdks = jdks();
        List<Samples> measured = new ArrayList<>();
        for (int run = 1; run <= runs; run++) {
            Path folder = Files.createDirectories(run == 1 ? out : out.resolve("run-" + run));
            Samples samples = measure(jdks, chosen, folder.resolve("samples.tsv"));
            Files.writeString(folder.resolve("tables.md"), Report.markdown(tables, samples));
            measured.add(samples);
            publish(tables, new Medians(measured));
        }
        System.out.print(runs == 1 ? Report.markdown(chosen, measured.get(0)) : new Medians(measured).markdown(chosen));
        System.err.println("Written to " + out);
        return 0;
    }

    private void publish(List<Plan.Table> tables, Medians medians) throws IOException {
        Files.writeString(out.resolve("medians.md"), medians.markdown(tables));
        for (Plan.Table table : tables) {
            Optional<String> chart = table.isSummary() ? Optional.empty() : Chart.of(table, medians);
            if (chart.isPresent()) {
                Files.writeString(out.resolve(table.name() + ".svg"), chart.get());
            }
        }
    }

    private Samples measure(List<Jdk> jdks, List<Plan.Table> chosen, Path file) throws Exception {
        List<Job> jobs = jobs(jdks, chosen);
        Samples samples = Samples.load(file);
        for (Jdk jdk : jdks) {
            for (Plan.Table table : chosen) {
                if (table.isPaired()) {
                    System.err.printf("JDK %d: %s%n", jdk.version(), table.title());
                    PairedRun.measure(jdk, table, quick ? 3 : rounds, roundMillis, samples);
                    samples.save(file);
                }
            }
        }
        jobs.forEach(job -> samples.forget(job.key()));
        for (int i = 0; i < jobs.size(); i++) {
            Job job = jobs.get(i);
            Samples.Key key = job.key();
            double figure = job.source().measure(job.jdk(), key.subject(), quick ? 100 : iterationMillis);
            samples.add(key, figure);
            samples.save(file);
            System.err.printf(
                    "[%d/%d] JDK %d %s %s: %s%n",
                    i + 1, jobs.size(), key.jdk(), key.source(), key.subject(), Report.number(figure));
        }
        return samples;
    }

    private List<Jdk> jdks() {
        List<Jdk> jdks = new ArrayList<>();
        for (Path home : homes.isEmpty() ? List.of(Path.of(System.getProperty("java.home"))) : homes) {
            try {
                jdks.add(Jdk.at(home));
            } catch (IOException e) {
                throw usage("--jdk: " + e.getMessage());
            }
        }
        return jdks;
    }

    /** Each subject's first fork, then each one's second, and so on. */
    private List<Job> jobs(List<Jdk> jdks, List<Plan.Table> tables) {
        Set<Job> round = new LinkedHashSet<>();
        for (Jdk jdk : jdks) {
            for (Row row :
                    tables.stream().flatMap(table -> table.rows().stream()).toList()) {
                if (row.source() instanceof Source.Forked forked) {
                    row.keys(jdk.version()).forEach(key -> round.add(new Job(jdk, forked, key)));
                }
            }
        }
        List<Job> jobs = new ArrayList<>(round);
        for (int fork = 1; fork < forks && !quick; fork++) {
            round.stream().filter(job -> job.source().isNoisy()).forEach(jobs::add);
        }
        return jobs;
    }

    private ParameterException usage(String message) {
        return new ParameterException(new CommandLine(this), message);
    }
}
