package dev.latchkey.internal.observe;

import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** Writes a profile in the form that flame-graph tools read. */
public final class Collapsed {
    /** What ends a frame or a line, and the space before a last word that a tool would take for a second count. */
    private static final Pattern SPECIAL = Pattern.compile("[;\\p{Cc}\\p{Zl}\\p{Zp}]|\\p{Zs}(?=[\\d.]*$)");

    private Collapsed() {}

    public static void write(List<SiteTable.Row> rows, Appendable out) throws IOException {
        for (SiteTable.Row row : rows) {
            List<StackTraceElement> stack = row.place().stack();
            StringBuilder line = new StringBuilder();
            for (int i = stack.size() - 1; i >= 0; i--) {
                StackTraceElement frame = stack.get(i);
                String number = frame.getLineNumber() < 0 ? "" : ":" + frame.getLineNumber();
                line.append(escape(frame.getClassName() + "." + frame.getMethodName() + number))
                        .append(';');
            }
            long micros = Math.max(row.nanos() / 1_000, 1);
            out.append(line.append(escape(row.place().lock()))
                    .append(' ')
                    .append(micros)
                    .append('\n'));
        }
    }

    private static String escape(String frame) {
        return SPECIAL.matcher(frame).replaceAll("_");
    }
}
