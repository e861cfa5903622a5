package dev.latchkey.agent.internal;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.agent.internal.log.Findings;
import dev.latchkey.agent.internal.log.Log;
import dev.latchkey.agent.internal.rewrite.Transformer;
import dev.latchkey.agent.internal.swap.Queries;
import dev.latchkey.agent.internal.swap.References;
import dev.latchkey.agent.internal.swap.SwappedLock;
import dev.latchkey.agent.internal.swap.SwappedReadWriteLock;
import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Settings;
import java.lang.instrument.Instrumentation;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Starts the agent, or stops the JVM if it was given something that it does not accept. */
public final class Startup {
    private static final Duration REPORT_PERIOD = Duration.ofMinutes(1);

    private Startup() {}

    public static void start(String text, Instrumentation instrumentation) {
        try {
            Handles.initialize(lookup(), Settings.class);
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
        if (report != null) {
            Daemons.create("latchkey-agent", () -> report.repeat(REPORT_PERIOD)).start();
        }
        Runtime.getRuntime().addShutdownHook(Daemons.create("latchkey-agent-exit", () -> finish(findings, report)));
        instrumentation.addTransformer(new Transformer(options::includes, findings));
        Log.say("swapping the locks made in " + String.join(", ", options.include())
                + (file == null ? "" : "; writing " + file.toAbsolutePath() + " once a minute and at exit"));
    }

    /**
     * The program may load its first class or make its first lock on a full stack, where an initializer fails for good.
     */
    private static void rehearse() {
        Handles.initialize(lookup(), Log.class, Queries.class, References.class);
        Transformer.rehearse();
        var unusedCondition = new SwappedLock("rehearsal").newCondition();
        var unusedWriteCondition =
                new SwappedReadWriteLock("rehearsal").writeLock().newCondition();
    }

    private static void finish(Findings findings, @Nullable Report report) {
        try {
            String outcome =
                    report == null ? "add report=FILE to see which code makes the others wait" : report.finish();
            Log.say(findings.summary());
            Log.say(outcome);
        } catch (Throwable anything) { // It would go to the program's handler.
            Log.failure("cannot sum up", anything);
        }
    }

    private static void stop(IllegalArgumentException refusal) {
        Log.say(String.valueOf(refusal.getMessage()));
        Runtime.getRuntime().halt(2);
    }
}
