package dev.latchkey.libraries;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Measures each load without the agent, with it, and with its report, in turn. */
@Command(
        name = "run-benchmarks --real",
        showDefaultValues = true,
        description = "Runs real libraries as whole processes, with the agent and without it: 7 minutes a JDK.")
public final class Compare implements Callable<Integer> {
    /** Short, since a shared machine's speed can change from one second to the next. */
    private static final int TURN_MILLIS = 100;

    /** The operations a second of three processes, and the share of its threads' time that the last one waited. */
    private record Round(double plain, double swapped, double reported, double waiting) {}

    @Option(names = "--jdk", paramLabel = "HOME", description = "A JDK to run on; may be repeated.")
    private List<Path> jdks = List.of(Path.of(System.getProperty("java.home")));

    @Option(names = "--library", split = ",", paramLabel = "NAME", description = "Which to run. POOL is commons-pool2.")
    private List<Library> libraries = List.of(Library.values());

    @Option(names = "--rounds", description = "Processes of each kind.")
    private int rounds = 3;

    @Option(names = "--millis", description = "How long a process warms up, and then how long it is measured.")
    private int millis = 3_000;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this.")
    @SuppressWarnings("UnusedVariable")
    private boolean help;

    @Spec
    @SuppressWarnings("NullAway.Init")
    private CommandSpec spec;

    private final Path root;

    Compare(Path root) {
        this.root = root;
    }

    /** The first argument is the project's folder. */
    public static void main(String[] args) {
        System.exit(commandLine(Path.of(args[0])).execute(Arrays.copyOfRange(args, 1, args.length)));
    }

    static CommandLine commandLine(Path root) {
        return new CommandLine(new Compare(root)).setCaseInsensitiveEnumValuesAllowed(true);
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (rounds < 1 || millis < 1) {
            throw new ParameterException(spec.commandLine(), "--rounds and --millis must be positive");
        }
        for (Path jdk : jdks) {
            if (!Files.isDirectory(jdk.resolve("bin"))) {
                throw new ParameterException(spec.commandLine(), "--jdk names no JDK: " + jdk);
            }
        }
        for (Path jdk : jdks) {
            print("\n" + jdk + ": throughput over that without the agent, as the median and range of the rounds.");
            print("Waiting is the share of the threads' time that they spent queued for swapped locks.\n");
            print("| Library | Operations/ms | With the agent | With its report | Waiting |\n|---|--:|---|---|--:|");
            for (Library library : libraries) {
                print(measure(new Trial.Setting(root, jdk, false, library)));
            }
        }
        return 0;
    }

    private String measure(Trial.Setting setting) throws IOException, InterruptedException {
        List<Round> all = new ArrayList<>();
        for (int i = 0; i < rounds; i++) {
            all.add(round(setting));
        }
        return String.format(
                Locale.ROOT,
                "| %s | %,.0f | %s | %s | %.0f%% |",
                setting.library().title,
                median(sorted(all, Round::plain)) / 1_000,
                spread(sorted(all, round -> round.swapped() / round.plain())),
                spread(sorted(all, round -> round.reported() / round.plain())),
                100 * median(sorted(all, Round::waiting)));
    }

    private Round round(Trial.Setting setting) throws IOException, InterruptedException {
        Path report = Files.createTempFile("latchkey", ".collapsed");
        try (Trial plain = setting.plain();
                Trial swapped = setting.underAgent(null);
                Trial reported = setting.underAgent(report)) {
            List<Trial> trials = List.of(plain, swapped, reported);
            takeTurns(trials);
            double[] rates = takeTurns(trials);
            for (Trial trial : trials) {
                trial.finish();
            }
            double threadMicros = 2e3 * turns() * TURN_MILLIS * Load.THREADS;
            return new Round(rates[0], rates[1], rates[2], waitedMicros(report) / threadMicros);
        } finally {
            Files.delete(report);
        }
    }

    private int turns() {
        return (millis - 1) / TURN_MILLIS + 1;
    }

    /** Returns the mean rate of each. */
    private double[] takeTurns(List<Trial> trials) throws IOException {
        double[] rates = new double[trials.size()];
        for (int turn = 0; turn < turns(); turn++) {
            for (int i = 0; i < rates.length; i++) {
                int next = turn % 2 == 0 ? i : (rates.length - i) % rates.length; // Each follows both of the others.
                rates[next] += (double) trials.get(next).run(TURN_MILLIS) / turns();
            }
        }
        return rates;
    }

    private static double waitedMicros(Path collapsed) throws IOException {
        return Files.readAllLines(collapsed).stream()
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    private static double[] sorted(List<Round> all, ToDoubleFunction<Round> figure) {
        return all.stream().mapToDouble(figure).sorted().toArray();
    }

    static String spread(double[] sorted) {
        return String.format(Locale.ROOT, "%.2f× (%.2f to %.2f)", median(sorted), sorted[0], sorted[sorted.length - 1]);
    }

    private static double median(double[] sorted) {
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    private void print(String line) {
        spec.commandLine().getOut().println(line);
    }
}
