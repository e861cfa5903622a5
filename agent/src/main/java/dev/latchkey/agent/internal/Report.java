package dev.latchkey.agent.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.latchkey.agent.internal.log.Findings;
import dev.latchkey.agent.internal.log.Log;
import dev.latchkey.diagnostics.Contention;
import dev.latchkey.internal.observe.WaitRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.time.Duration;
import java.util.Locale;
import one.convert.Arguments;
import one.convert.FlameGraph;

/** The contention profile of the whole run, and its file. */
final class Report {
    /** As many as the table has rows. */
    private static final int WHOLE_STACKS = 10;

    private final Contention.Profile profile = Contention.start();
    private final ReportFile file;
    private final Findings findings;

    /** Guarded by this. The JVM may halt at any time after the last report, and would leave a draft behind. */
    private boolean finished;

    Report(ReportFile file, Findings findings) {
        this.file = file;
        this.findings = findings;
    }

    /** Writes the file after each period, until it is finished. */
    synchronized void repeat(Duration period) {
        while (!finished) {
            try {
                wait(period.toMillis());
            } catch (InterruptedException | OutOfMemoryError notOurs) {
                // Some programs interrupt every thread. The file is then written early.
            }
            if (!finished) {
                write();
            }
        }
    }

    /** Writes the file for the last time, and returns what to tell the user. */
    synchronized String finish() {
        finished = true;
        notifyAll();
        profile.close();
        return (write() ? "the report is in " + file.path() : "the report was not written") + "\n" + profile;
    }

    private boolean write() {
        try {
            file.replace(content());
            return true;
        } catch (Throwable anything) {
            Log.failure("cannot write the report", anything);
            return false;
        }
    }

    private byte[] content() throws IOException {
        String name = file.path().toString().toLowerCase(Locale.ROOT);
        if (name.endsWith(".html")) {
            return flameGraph(collapsed());
        }
        return (name.endsWith(".collapsed") ? collapsed() : profile + "\n\n" + wholeStacks() + findings)
                .getBytes(UTF_8);
    }

    /** The table's frames may all be in a library. */
    private String wholeStacks() {
        StringBuilder text = new StringBuilder();
        profile.sites().stream().limit(WHOLE_STACKS).forEach(site -> {
            text.append(site).append('\n');
            site.stack().forEach(frame -> text.append("\tat ").append(frame).append('\n'));
            text.append('\n');
        });
        return text.toString();
    }

    private String collapsed() throws IOException {
        StringBuilder stacks = new StringBuilder();
        profile.writeCollapsed(stacks);
        return stacks.toString();
    }

    private static byte[] flameGraph(String collapsed) throws IOException {
        Arguments arguments = new Arguments();
        arguments.title = collapsed.isEmpty()
                ? "No hold that has ended made a thread wait for a swapped lock"
                : "Who made the others wait: each holder's stack, with its lock on top (1 sample = 1 \u00b5s)";
        int waiting = WaitRegistry.queuedForLocks().size();
        arguments.title += waiting == 0 ? "" : ". Threads still waiting, and not shown: " + waiting;
        FlameGraph graph = new FlameGraph(arguments);
        // These endings give a frame the colour of Java code, and a lock that of a lock.
        graph.parseCollapsed(new StringReader(collapsed.replace(";", "_[j];").replaceAll(" \\d+\n", "_[i]$0")));
        ByteArrayOutputStream html = new ByteArrayOutputStream();
        graph.dump(html);
        return html.toByteArray();
    }
}
