package dev.latchkey.agent.internal;

import dev.latchkey.agent.internal.log.Findings;
import dev.latchkey.agent.internal.log.Log;
import dev.latchkey.agent.internal.rewrite.Transformer;
import dev.latchkey.agent.internal.swap.SwappedLock;
import dev.latchkey.agent.internal.swap.SwappedReadWriteLock;
import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.time.Duration;

/** Starts the agent, or stops the JVM if it was given something that it does not accept. */
public final class Startup {
    private static final Duration REPORT_PERIOD = Duration.ofMinutes(1);

    private Startup() {}

    public static void start(String text, Instrumentation instrumentation) {
        try {
            Handles.initialize(Settings.class);
            start(Options.parse(text), instrumentation);
        } catch (IllegalArgumentException refusal) {
            stop(refusal);
        } catch (ExceptionInInitializerError badProperty) {
            if (!(badProperty.getCause() instanceof IllegalArgumentException refusal)) {
                throw badProperty;
            }
            stop(refusal);
        }
    }

    private static void start(Options options, Instrumentation instrumentation) {
        Findings findings = new Findings();
        Path file = options.report();
        Report report = file == null ? null : new Report(ReportFile.at(file), findings);
        rehearse();
        instrumentation.addTransformer(new Transformer(options::includes, findings));
        if (report != null) {
            Daemons.create("latchkey-agent", () -> report.repeat(REPORT_PERIOD)).start();
        }
        Runtime.getRuntime().addShutdownHook(Daemons.create("latchkey-agent-exit", () -> {
            Log.say(findings.summary());
            Log.say(report == null ? "add report=FILE to see which code makes the others wait" : report.finish());
        }));
    }

    /** The program's first lock then initializes nothing, wherever it is made. */
    private static void rehearse() {
        var unusedCondition = new SwappedLock("rehearsal").newCondition();
        var unusedWriteCondition =
                new SwappedReadWriteLock("rehearsal").writeLock().newCondition();
    }

    /** An exception out of premain would abort the JVM, with a core dump. */
    private static void stop(IllegalArgumentException refusal) {
        Log.say(String.valueOf(refusal.getMessage()));
        Runtime.getRuntime().halt(2);
    }
}
