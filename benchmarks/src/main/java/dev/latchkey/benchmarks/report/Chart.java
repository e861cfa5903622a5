package dev.latchkey.benchmarks.report;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Draws each row's ratio to its best peer as an SVG bar. It writes the text itself because the charting libraries go
 * through AWT, which fails on a server without fonts, and that is where long runs are made.
 */
final class Chart {
    private static final int LABEL_WIDTH = 340;
    private static final int BARS_WIDTH = 330;
    private static final int BAR_HEIGHT = 12;
    private static final int GAP = 8;
    private static final int TOP = 52;
    private static final List<String> COLOURS = List.of("#0072b2", "#e69f00", "#009e73", "#cc79a7");

    private final Medians medians;
    private final StringBuilder svg = new StringBuilder();

    private Chart(Medians medians) {
        this.medians = medians;
    }

    /** Returns nothing for a table that has no throughputs with peers. */
    static Optional<String> of(Plan.Table table, Medians medians) {
        Chart chart = new Chart(medians);
        List<Row> rows = table.rows().stream()
                .filter(row -> row.source().isThroughput()
                        && chart.ratios(row).findAny().isPresent())
                .toList();
        return rows.isEmpty() ? Optional.empty() : Optional.of(chart.draw(table.title(), rows));
    }

    private Stream<Double> ratios(Row row) {
        return medians.jdks().stream().flatMap(jdk -> ratio(row, jdk).stream());
    }

    private Optional<Double> ratio(Row row, int jdk) {
        return medians.ratio(jdk, row);
    }

    private String draw(String title, List<Row> rows) {
        List<Integer> jdks = medians.jdks();
        double scale = BARS_WIDTH / rows.stream().flatMap(this::ratios).reduce(1.0, Math::max);
        int rowHeight = jdks.size() * BAR_HEIGHT + GAP;
        int height = TOP + rows.size() * rowHeight + GAP;
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='11'>",
                LABEL_WIDTH + BARS_WIDTH + 60, height);
        add("<rect width='100%%' height='100%%' fill='white'/>");
        add("<text x='10' y='20' font-size='14'>%s</text>", title);
        add("<text x='10' y='40'>Throughput over the peer's; the dashed line is level</text>");
        for (int series = 0; series < jdks.size(); series++) {
            add(
                    "<text x='%d' y='40' fill='%s'>JDK %d</text>",
                    LABEL_WIDTH + 60 * series, colour(series), jdks.get(series));
        }
        for (int i = 0; i < rows.size(); i++) {
            Row row = rows.get(i);
            int top = TOP + i * rowHeight;
            add(
                    "<text x='%d' y='%d' text-anchor='end'>%s: %s</text>",
                    LABEL_WIDTH - GAP, top + rowHeight / 2, row.subject(), row.load());
            for (int series = 0; series < jdks.size(); series++) {
                int y = top + series * BAR_HEIGHT;
                String colour = colour(series);
                ratio(row, jdks.get(series)).ifPresent(ratio -> {
                    add(
                            "<rect x='%d' y='%d' width='%.1f' height='%d' fill='%s'/>",
                            LABEL_WIDTH, y, ratio * scale, BAR_HEIGHT - 1, colour);
                    add(
                            "<text x='%.1f' y='%d'>%s×</text>",
                            LABEL_WIDTH + Math.max(ratio, 1) * scale + 4, y + BAR_HEIGHT - 2, Report.number(ratio));
                });
            }
        }
        add("<path d='M%.1f %d V%d' stroke='black' stroke-dasharray='3'/>", LABEL_WIDTH + scale, TOP - 4, height - GAP);
        add("</svg>");
        return svg.toString();
    }

    private static String colour(int series) {
        return COLOURS.get(series % COLOURS.size());
    }

    @com.google.errorprone.annotations.FormatMethod
    private void add(String format, Object... arguments) {
        svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
    }
}
