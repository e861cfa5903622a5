package dev.latchkey.benchmarks.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Writes the tables as Markdown. */
final class Report {
    private Report() {}

    static String markdown(List<Plan.Table> tables, Samples samples) {
        StringBuilder text = new StringBuilder();
        List<Integer> jdks = samples.jdks();
        for (Plan.Table table : tables) {
            if (table.rows().get(0).subject().contains("/")) {
                text.append(grid(table, samples));
                continue;
            }
            List<String> lines = table.rows().stream()
                    .filter(row -> jdks.stream()
                            .anyMatch(jdk -> samples.summary(jdk, row.source(), row.subject())
                                    .isPresent()))
                    .map(row -> line(row, jdks, samples))
                    .toList();
            if (!lines.isEmpty()) {
                text.append("### ").append(table.title()).append("\n\n| Load | Subject | Target |");
                jdks.forEach(jdk -> text.append(" JDK ").append(jdk).append(" | Best peer | Ratio |"));
                text.append("\n|---|---|---|")
                        .append("--:|---|--:|".repeat(jdks.size()))
                        .append('\n');
                text.append(String.join("\n", lines)).append("\n\n");
            }
        }
        return text.toString();
    }

    /** For subjects called "lock/strategy": a line for each lock, and a column for each strategy. */
    private static String grid(Plan.Table table, Samples samples) {
        Set<String> columns = new LinkedHashSet<>();
        Map<String, StringJoiner> lines = new LinkedHashMap<>();
        for (int jdk : samples.jdks()) {
            for (Row row : table.rows()) {
                String[] parts = row.subject().split("/", 2);
                columns.add("`" + parts[1] + "`");
                samples.summary(jdk, row.source(), row.subject())
                        .ifPresent(summary -> lines.computeIfAbsent(
                                        "| " + jdk + " | " + row.load() + " | `" + parts[0] + "` | ",
                                        start -> new StringJoiner(" | ", start, " |\n"))
                                .add(figure(summary)));
            }
        }
        return lines.isEmpty()
                ? ""
                : "### " + table.title() + "\n\n| JDK | Load | Lock | " + String.join(" | ", columns)
                        + " |\n|---|---|---|" + "--:|".repeat(columns.size()) + "\n"
                        + lines.values().stream().map(StringJoiner::toString).collect(Collectors.joining()) + "\n";
    }

    private static String line(Row row, List<Integer> jdks, Samples samples) {
        List<String> cells = new ArrayList<>(
                List.of(row.load(), "`" + row.subject() + "`", row.target().text()));
        for (int jdk : jdks) {
            Samples.Summary ours =
                    samples.summary(jdk, row.source(), row.subject()).orElse(null);
            if (ours == null) {
                cells.addAll(List.of("", "", ""));
                continue;
            }
            Samples.Summary peer = samples.bestPeer(jdk, row).orElse(null);
            double peerFigure = peer == null ? Double.NaN : peer.median();
            String ratio = peerFigure > 0 ? number(ours.median() / peerFigure) + "×" : "";
            cells.add(figure(ours));
            cells.add(peer == null ? "" : "`" + peer.subject() + "` " + figure(peer));
            cells.add(row.target().isMet().test(ours.median(), peerFigure) ? ratio : (ratio + " **miss**").strip());
        }
        return "| " + String.join(" | ", cells) + " |";
    }

    private static String figure(Samples.Summary summary) {
        return number(summary.median()) + (summary.spreadPercent() == 0 ? "" : " ±" + summary.spreadPercent() + "%");
    }

    /** Three significant digits. */
    static String number(double value) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(3))
                .stripTrailingZeros()
                .toPlainString();
    }
}
