package dev.latchkey.diagnostics;

import dev.latchkey.internal.observe.Names;
import dev.latchkey.internal.observe.SiteTable.Row;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** How a contention profile is shown to people. */
final class ContentionText {
    private static final int SITES_SHOWN = 10;

    /** The innermost may be a helper that many sites share. */
    private static final int FEWEST_FRAMES = 3;

    private static final int MOST_FRAMES = 12;

    private ContentionText() {}

    /** Says so if threads are {@code stillWaiting}, or a stuck service would look like a healthy one. */
    static String report(List<Row> rows, int stillWaiting) {
        return (rows.isEmpty() ? "No hold that has ended made a thread wait for a lock" : table(rows))
                + (stillWaiting == 0
                        ? ""
                        : format(
                                "\n%,d %s still waiting, which is not charged until the hold ends; see Waits.current() or -Dlatchkey.slowWait=1s",
                                stillWaiting, stillWaiting == 1 ? "thread was" : "threads were"));
    }

    private static String table(List<Row> rows) {
        long total = rows.stream().mapToLong(Row::nanos).sum();
        List<Row> shown = rows.subList(0, Math.min(rows.size(), SITES_SHOWN));
        int lockWidth =
                shown.stream().mapToInt(row -> row.place().lock().length()).reduce("lock".length(), Math::max);
        String columns = "%6s  %13s  %10s  %-" + lockWidth + "s  ";
        String nextFrame = "\n" + format(columns, "", "", "", "");
        StringBuilder text = new StringBuilder(format(
                "Threads waited %s in all, behind %,d %s%s\n",
                millis(total),
                rows.size(),
                rows.size() == 1 ? "site" : "sites",
                rows.size() > SITES_SHOWN ? "; these are the top " + SITES_SHOWN : ""));
        text.append(format(columns, "share", "wait caused", "holds", "lock")).append("released at");
        for (Row row : shown) {
            String share = format("%.1f%%", 100.0 * row.nanos() / total);
            text.append('\n')
                    .append(format(
                            columns,
                            share,
                            millis(row.nanos()),
                            format("%,d", row.holds()),
                            row.place().lock()))
                    .append(row.place().stack().stream()
                            .limit(framesToShow(row, shown))
                            .map(Object::toString)
                            .collect(Collectors.joining(nextFrame)));
        }
        return text.toString();
    }

    /** Enough to tell the row from the others of its lock, which may part only in the code that calls a library. */
    private static int framesToShow(Row row, List<Row> shown) {
        Object[] stack = row.place().stack().toArray();
        int shared = shown.stream()
                .filter(other -> other.place().lock().equals(row.place().lock()))
                .mapToInt(other -> Arrays.mismatch(stack, other.place().stack().toArray()))
                .reduce(0, Math::max);
        return Math.min(Math.max(shared + 1, FEWEST_FRAMES), MOST_FRAMES);
    }

    static String line(Row row) {
        List<StackTraceElement> stack = row.place().stack();
        return "Site[" + millis(row.nanos()) + " caused by " + row.holds()
                + (row.holds() == 1 ? " hold of " : " holds of ")
                + Names.label(row.place().lockKind(), row.place().lockName())
                + (stack.isEmpty() ? "" : ", released at " + stack.get(0)) + "]";
    }

    private static String millis(long nanos) {
        return format("%,.1f ms", nanos / 1e6);
    }

    @SuppressWarnings("AnnotateFormatMethod") // One format is computed.
    private static String format(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
