package dev.latchkey.benchmarks.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The figures that are published: for each row, the median and the range of several whole runs. */
record Medians(List<Samples> runs) {
    private record Spread(double median, double least, double most) {
        String text(String unit) {
            return number(median)
                    + unit
                    + (number(least).equals(number(most)) ? "" : " (" + number(least) + " to " + number(most) + ")");
        }
    }

    List<Integer> jdks() {
        return runs.get(0).jdks();
    }

    /** Our throughput over that of each run's best peer. */
    Optional<Double> ratio(int jdk, Row row) {
        return ratios(jdk, row).map(Spread::median);
    }

    private Optional<Spread> ratios(int jdk, Row row) {
        return over(run -> run.ratio(jdk, row).map(Samples.Summary::median));
    }

    private Optional<Spread> over(Function<Samples, Optional<Double>> figure) {
        List<Double> sorted = runs.stream()
                .flatMap(run -> figure.apply(run).stream())
                .sorted()
                .toList();
        int last = sorted.size() - 1;
        return last < 0
                ? Optional.empty()
                : Optional.of(new Spread(
                        (sorted.get(last / 2) + sorted.get((last + 1) / 2)) / 2, sorted.get(0), sorted.get(last)));
    }

    String markdown(List<Plan.Table> tables) {
        StringBuilder text = new StringBuilder("Runs: " + runs.size() + "\n\n");
        for (Plan.Table table : tables) {
            List<Row> rows = table.rows().stream()
                    .filter(row ->
                            jdks().stream().anyMatch(jdk -> !cell(jdk, row).isEmpty()))
                    .toList();
            if (rows.isEmpty()) {
                continue;
            }
            text.append("### ").append(table.title()).append("\n\n");
            text.append(Report.line(List.of("Load", "Subject", "Against"), jdks(), jdk -> "JDK " + jdk));
            text.append(Report.line(List.of("---", "---", "---"), jdks(), jdk -> "---"));
            for (Plan.Goal goal : table.goals()) {
                List<Row> own = rows.stream()
                        .filter(row -> row.subject().equals(goal.subject()))
                        .toList();
                String subject = "`" + goal.subject() + "`";
                text.append(Report.line(List.of("**mean**", subject, ""), jdks(), jdk -> mean(jdk, own)));
                text.append(Report.line(List.of("**worst**", subject, ""), jdks(), jdk -> worst(jdk, own)));
            }
            for (Row row : table.isSummary() ? List.<Row>of() : rows) {
                String peers =
                        row.peers().stream().map(peer -> "`" + peer + "`").collect(Collectors.joining(", "));
                text.append(Report.line(
                        List.of(row.load(), "`" + row.subject() + "`", peers), jdks(), jdk -> cell(jdk, row)));
            }
            text.append('\n');
        }
        return text.toString();
    }

    private String mean(int jdk, List<Row> rows) {
        return over(run -> run.meanRatio(jdk, rows)).map(mean -> mean.text("×")).orElse("");
    }

    private String worst(int jdk, List<Row> rows) {
        return rows.stream()
                .filter(row -> ratio(jdk, row).isPresent())
                .min(Comparator.comparing(row -> ratio(jdk, row).orElseThrow()))
                .map(row -> number(ratio(jdk, row).orElseThrow()) + "× (" + row.load() + ")")
                .orElse("");
    }

    /** A throughput that has peers is a ratio, with that of the CPU time. Any other figure stands beside the peer's. */
    private String cell(int jdk, Row row) {
        if (row.source().isThroughput() && !row.peers().isEmpty()) {
            return ratios(jdk, row).map(ratio -> ratio.text("×")).orElse("")
                    + over(run -> run.cpuRatio(jdk, row))
                            .map(cpu -> "; CPU " + number(cpu.median()) + "×")
                            .orElse("");
        }
        return Stream.of(
                        over(run -> run.summary(jdk, row.source(), row.subject())
                                        .map(Samples.Summary::median))
                                .map(ours -> ours.text("")),
                        over(run -> run.bestPeer(jdk, row).map(Samples.Summary::median))
                                .map(peer -> number(peer.median())))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(" against "));
    }

    /** Two significant digits, and three from 1 to 2 and from 100 up. */
    private static String number(double value) {
        int digits = (value >= 1 && value < 2) || value >= 100 ? 3 : 2;
        return BigDecimal.valueOf(value)
                .round(new MathContext(digits))
                .stripTrailingZeros()
                .toPlainString();
    }
}
