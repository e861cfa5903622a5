package dev.latchkey.libraries;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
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
        description = "Runs real libraries as whole processes, with the agent and without it.")
public final class Compare implements Callable<Integer> {
    private static final int VARIANTS = 3;

    @Option(names = "--jdk", paramLabel = "HOME", description = "A JDK to run on; may be repeated.")
    private List<Path> jdks = List.of(Path.of(System.getProperty("java.home")));

    @Option(names = "--library", split = ",", paramLabel = "NAME", description = "Which to run.")
    private List<Library> libraries = List.of(Library.values());

    @Option(names = "--rounds", description = "Processes of each kind.")
    private int rounds = 5;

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
            print("\n" + jdk + ": the median of " + rounds + " rounds, and their range\n");
            print("| Library | Operations/ms | With the agent | With its report | Waiting |\n|---|--:|---|---|--:|");
            for (Library library : libraries) {
                print(measure(
                        new Trial(root, jdk, false, Duration.ofMillis(millis), Duration.ofMillis(millis)), library));
            }
        }
        return 0;
    }

    private String measure(Trial trial, Library library) throws IOException, InterruptedException {
        double[][] rates = new double[VARIANTS][rounds];
        double[] waiting = new double[rounds];
        Path report = Files.createTempFile("latchkey", ".collapsed");
        try {
            for (int round = 0; round < rounds; round++) {
                for (int turn = 0; turn < VARIANTS; turn++) {
                    int variant = (round + turn) % VARIANTS; // Each comes first as often.
                    rates[variant][round] = (double) (variant == 0
                                    ? trial.plain(library)
                                    : trial.underAgent(library, variant == 1 ? "" : ",report=" + report))
                            .rate();
                }
                waiting[round] = waitedMicros(report) / (2e3 * millis * Load.THREADS);
            }
        } finally {
            Files.delete(report);
        }
        return String.format(
                Locale.ROOT,
                "| %s | %,.0f | %s | %s | %.0f%% |",
                library.title,
                median(rates[0]) / 1_000,
                ratios(rates[1], rates[0]),
                ratios(rates[2], rates[0]),
                100 * median(waiting));
    }

    private static double waitedMicros(Path collapsed) throws IOException {
        return Files.readAllLines(collapsed).stream()
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    /** Each round is set against itself, since the machine's speed drifts. */
    static String ratios(double[] rates, double[] plain) {
        double[] ratios = new double[rates.length];
        Arrays.setAll(ratios, round -> rates[round] / plain[round]);
        Arrays.sort(ratios);
        return String.format(Locale.ROOT, "%.2f× (%.2f to %.2f)", median(ratios), ratios[0], ratios[ratios.length - 1]);
    }

    private static double median(double[] values) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    private void print(String line) {
        spec.commandLine().getOut().println(line);
    }
}
