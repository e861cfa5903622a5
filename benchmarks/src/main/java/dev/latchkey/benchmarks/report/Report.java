package dev.latchkey.benchmarks.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;

/** Writes the tables as Markdown. */
final class Report {
    private Report() {}

    static String markdown(List<Plan.Table> tables, Samples samples) {
        StringBuilder text = new StringBuilder();
        List<Integer> jdks = samples.jdks();
        for (Plan.Table table : tables) {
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
