package dev.latchkey.benchmarks.report;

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

/** Every fork's figure. They are kept in a file, so that a run of one table leaves the other tables whole. */
final class Samples {
    record Key(int jdk, String source, String subject) {}

    /** The median of the forks, and half their range as a percentage of it. */
    record Summary(String subject, double median, long spreadPercent) {}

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
        figures.remove(key);
    }

    List<Integer> jdks() {
        return figures.keySet().stream().map(Key::jdk).distinct().sorted().toList();
    }

    Optional<Summary> summary(int jdk, Source source, String subject) {
        return Optional.ofNullable(figures.get(new Key(jdk, source.toString(), subject)))
                .map(values -> {
                    double[] sorted = values.stream()
                            .mapToDouble(Double::doubleValue)
                            .sorted()
                            .toArray();
                    double median = (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
                    double halfRange = (sorted[sorted.length - 1] - sorted[0]) / 2;
                    return new Summary(subject, median, median == 0 ? 0 : Math.round(100 * halfRange / median));
                });
    }

    Optional<Summary> bestPeer(int jdk, Row row) {
        Comparator<Summary> order = Comparator.comparingDouble(Summary::median);
        return row.peers().stream()
                .flatMap(peer -> summary(jdk, row.source(), peer).stream())
                .max(row.source().isThroughput() || row.source().equals(Plan.LEAST_SHARE) ? order : order.reversed());
    }
}
