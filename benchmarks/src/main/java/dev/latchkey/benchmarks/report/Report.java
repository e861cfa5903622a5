package dev.latchkey.benchmarks.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the tables of one run as Markdown, with the targets. */
final class Report {
    private Report() {}

    static String markdown(List<Plan.Table> tables, Samples samples) {
        StringBuilder text = new StringBuilder();
        List<Integer> jdks = samples.jdks();
        for (Plan.Table table : tables) {
            List<Row> rows = table.rows().stream()
                    .filter(row -> jdks.stream()
                            .anyMatch(jdk -> samples.summary(jdk, row.source(), row.subject())
                                    .isPresent()))
                    .toList();
            if (rows.isEmpty()) {
                continue;
            }
            text.append("### ").append(table.title()).append("\n\n");
            text.append(line(List.of("Load", "Subject", "Target"), jdks, jdk -> "JDK " + jdk));
            text.append(line(List.of("---", "---", "---"), jdks, jdk -> "---"));
            for (Plan.Goal goal : table.goals()) {
                List<Row> own = rows.stream()
                        .filter(row -> row.subject().equals(goal.subject()))
                        .toList();
                String subject = "`" + goal.subject() + "`";
                text.append(line(
                        List.of("**mean**", subject, goal.mean() > 0 ? number(goal.mean()) + "×" : ""),
                        jdks,
                        jdk -> mean(own, jdk, samples, goal.mean())));
                text.append(line(
                        List.of("**worst**", subject, goal.worst() > 0 ? number(goal.worst()) + "×" : ""),
                        jdks,
                        jdk -> worst(own, jdk, samples, goal.worst())));
            }
            for (Row row : table.isSummary() ? List.<Row>of() : rows) {
                text.append(line(
                        List.of(
                                row.load(),
                                "`" + row.subject() + "`",
                                row.target().text()),
                        jdks,
                        jdk -> cell(row, jdk, samples)));
            }
            text.append('\n');
        }
        return text.toString();
    }

    static String line(List<String> labels, List<Integer> jdks, Function<Integer, String> cell) {
        return Stream.concat(labels.stream(), jdks.stream().map(cell)).collect(Collectors.joining(" | ", "| ", " |\n"));
    }

    private static String mean(List<Row> rows, int jdk, Samples samples, double target) {
        return samples.meanRatio(jdk, rows)
                .map(mean -> "**" + number(mean) + "×**" + verdict(mean >= target))
                .orElse("");
    }

    private static String worst(List<Row> rows, int jdk, Samples samples, double target) {
        return rows.stream()
                .flatMap(row -> samples.ratio(jdk, row).map(ratio -> Map.entry(row.load(), ratio.median())).stream())
                .min(Map.Entry.comparingByValue())
                .map(worst -> "**" + number(worst.getValue()) + "×** (" + worst.getKey() + ")"
                        + verdict(worst.getValue() >= target))
                .orElse("");
    }

    private static String cell(Row row, int jdk, Samples samples) {
        Samples.Summary ours = samples.summary(jdk, row.source(), row.subject()).orElse(null);
        if (ours == null) {
            return "";
        }
        Samples.Summary peer = samples.bestPeer(jdk, row).orElse(null);
        Samples.Summary ratio = samples.ratio(jdk, row).orElse(null);
        String text = peer == null
                ? figure(ours, "")
                : number(ours.median()) + " to " + number(peer.median()) + " of `" + peer.subject() + "`";
        Target.Result result = new Target.Result(
                ours.median(),
                peer == null ? Double.NaN : peer.median(),
                ratio == null ? Double.NaN : ratio.median(),
                ratio == null ? Double.NaN : ratio.least());
        boolean met = row.target().isMet().test(result);
        String worstRound = !met && ratio != null && row.target().text().endsWith("round")
                ? ", at worst " + number(ratio.least()) + "×"
                : "";
        return (ratio == null ? text : figure(ratio, "×") + " (" + text + ")")
                + worstRound
                + verdict(met)
                + (peer == null ? "" : costs(row, peer.subject(), jdk, samples));
    }

    /** The CPU time and allocation of one operation, beside the peer's. Only paired rows have them. */
    private static String costs(Row row, String peer, int jdk, Samples samples) {
        Samples.Key ours = new Samples.Key(jdk, row.source().toString(), row.subject());
        Samples.Key theirs = new Samples.Key(jdk, row.source().toString(), peer);
        List<Double> medians = Stream.of(ours.cpu(), theirs.cpu(), ours.bytes(), theirs.bytes())
                .flatMap(key -> samples.summary(key).stream())
                .map(Samples.Summary::median)
                .toList();
        return medians.size() < 4
                ? ""
                : "; CPU " + number(medians.get(0)) + " to " + number(medians.get(1)) + " ns; "
                        + Math.round(medians.get(2)) + " to " + Math.round(medians.get(3)) + " B";
    }

    private static String verdict(boolean met) {
        return met ? "" : " **miss**";
    }

    private static String figure(Samples.Summary summary, String unit) {
        return number(summary.median())
                + unit
                + (summary.spreadPercent() == 0 ? "" : " ±" + summary.spreadPercent() + "%");
    }

    /** Three significant digits. */
    static String number(double value) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(3))
                .stripTrailingZeros()
                .toPlainString();
    }
}
