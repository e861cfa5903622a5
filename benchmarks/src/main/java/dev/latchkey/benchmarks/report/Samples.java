package dev.latchkey.benchmarks.report;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Every round's or fork's figure. They are kept in a file, so that a run of one table leaves the other tables whole.
 */
final class Samples {
    record Key(int jdk, String source, String subject) {
        /** Where a paired row keeps its nanoseconds of CPU time for each operation. */
        Key cpu() {
            return new Key(jdk, source + " CPU", subject);
        }

        /** The same, for the bytes that it allocates. */
        Key bytes() {
            return new Key(jdk, source + " bytes", subject);
        }
    }

    /** The median, half the range between the quartiles as a percentage of it, and the least figure. */
    record Summary(String subject, double median, long spreadPercent, double least) {}

    private final Map<Key, List<Double>> figures = new LinkedHashMap<>();

    static Samples load(Path file) throws IOException {
        Samples samples = new Samples();
        for (String line : Files.exists(file) ? Files.readAllLines(file) : List.<String>of()) {
            String[] cells = line.split("\t", -1);
            Key key = new Key(Integer.parseInt(cells[0]), cells[1], cells[2]);
            Arrays.stream(cells).skip(3).forEach(cell -> samples.add(key, Double.parseDouble(cell)));
        }
        return samples;
    }

    void save(Path file) throws IOException {
        List<String> lines = new ArrayList<>();
        figures.forEach((key, values) -> lines.add(key.jdk() + "\t" + key.source() + "\t" + key.subject() + "\t"
                + values.stream().map(String::valueOf).collect(Collectors.joining("\t"))));
        Files.write(file, lines);
    }

    void add(Key key, double figure) {
        figures.computeIfAbsent(key, absent -> new ArrayList<>()).add(figure);
    }

    void forget(Key key) {
        List.of(key, key.cpu(), key.bytes()).forEach(figures::remove);
    }

    List<Integer> jdks() {
        return figures.keySet().stream().map(Key::jdk).distinct().sorted().toList();
    }

    /** The median of the rounds' ratios to the best peer. Forks alternate too, and are paired in the same way. */
    Optional<Summary> ratio(int jdk, Row row) {
        List<Double> ours = figures.get(new Key(jdk, row.source().toString(), row.subject()));
        return bestPeer(jdk, row)
                .filter(peer -> ours != null && peer.median() > 0)
                .map(peer -> {
                    List<Double> theirs =
                            requireNonNull(figures.get(new Key(jdk, row.source().toString(), peer.subject())));
                    return summarize(
                            peer.subject(),
                            IntStream.range(0, Math.min(requireNonNull(ours).size(), theirs.size()))
                                    .mapToDouble(i -> ours.get(i) / theirs.get(i)));
                });
    }

    /** The geometric mean of the rows' ratios. */
    Optional<Double> meanRatio(int jdk, List<Row> rows) {
        return rows.stream()
                .flatMap(row -> ratio(jdk, row).stream())
                .mapToDouble(ratio -> Math.log(ratio.median()))
                .average()
                .stream()
                .mapToObj(Math::exp)
                .findAny();
    }

    /** Our CPU time for an operation, over the best peer's. Only paired rows have one. */
    Optional<Double> cpuRatio(int jdk, Row row) {
        return bestPeer(jdk, row)
                .flatMap(peer -> summary(new Key(jdk, row.source().toString(), peer.subject()).cpu()))
                .filter(theirs -> theirs.median() > 0)
                .flatMap(theirs -> summary(new Key(jdk, row.source().toString(), row.subject()).cpu())
                        .map(ours -> ours.median() / theirs.median()));
    }

    private static Summary summarize(String subject, DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        int last = sorted.length - 1;
        double median = (sorted[sorted.length / 2] + sorted[last / 2]) / 2;
        double halfRange = (sorted[last - last / 4] - sorted[last / 4]) / 2;
        return new Summary(subject, median, median == 0 ? 0 : Math.round(100 * halfRange / median), sorted[0]);
    }

    Optional<Summary> summary(int jdk, Source source, String subject) {
        return summary(new Key(jdk, source.toString(), subject));
    }

    Optional<Summary> summary(Key key) {
        return Optional.ofNullable(figures.get(key))
                .map(values -> summarize(key.subject(), values.stream().mapToDouble(Double::doubleValue)));
    }

    Optional<Summary> bestPeer(int jdk, Row row) {
        Comparator<Summary> order = Comparator.comparingDouble(Summary::median);
        return row.peers().stream()
                .flatMap(peer -> summary(jdk, row.source(), peer).stream())
                .max(row.source().isThroughput() || row.source().equals(Plan.LEAST_SHARE) ? order : order.reversed());
    }
}
