package dev.latchkey.benchmarks.report;

import static java.util.Objects.requireNonNull;

import dev.latchkey.benchmarks.FirstLock;
import dev.latchkey.benchmarks.Probes;
import dev.latchkey.benchmarks.paired.Rounds;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** A way to measure a subject. Its {@code toString()} is its key in the samples file. */
sealed interface Source {
    /** Gives one figure for one subject, from a fresh JVM. */
    sealed interface Forked extends Source {
        double measure(Jdk jdk, String subject, int iterationMillis) throws Exception;
    }

    /** Operations a microsecond in paired rounds, which measure all subjects in one JVM. */
    record Paired(String table, String load, int threads, String setting) implements Source {
        @Override
        public boolean isThroughput() {
            return true;
        }

        /** The argument that names this contest to {@link Rounds}. */
        String contest(Collection<String> subjects) {
            return load + ":" + threads + ":" + setting + ":" + String.join(";", subjects);
        }
    }

    /** Whether a larger figure is better. */
    default boolean isThroughput() {
        return false;
    }

    /** Whether the figure varies from one JVM to the next, and so needs several. */
    default boolean isNoisy() {
        return true;
    }

    /** Operations a microsecond, with one more JVM flag or "". */
    record Throughput(String benchmark, int threads, String flag) implements Forked {
        @Override
        public double measure(Jdk jdk, String subject, int iterationMillis) throws Exception {
            ChainedOptionsBuilder options =
                    options(jdk, benchmark, subject, iterationMillis).threads(threads);
            if (threads > 1) {
                options.warmupIterations(5); // The JIT has to share the cores with the benchmark.
            }
            return run(flag.isEmpty() ? options : options.jvmArgsAppend(flag))
                    .getPrimaryResult()
                    .getScore();
        }

        @Override
        public boolean isThroughput() {
            return true;
        }
    }

    /** Bytes allocated by an operation, with the JIT's escape analysis on or off. */
    record Allocation(String benchmark, boolean escapeAnalysis) implements Forked {
        @Override
        public double measure(Jdk jdk, String subject, int iterationMillis) throws Exception {
            ChainedOptionsBuilder options = options(jdk, benchmark, subject, iterationMillis)
                    .jvmArgsAppend("-XX:" + (escapeAnalysis ? "+" : "-") + "DoEscapeAnalysis")
                    .addProfiler(GCProfiler.class);
            var bytes = run(options).getSecondaryResults().get("gc.alloc.rate.norm");
            return Math.rint(requireNonNull(bytes).getScore());
        }

        @Override
        public boolean isNoisy() {
            return false;
        }
    }

    /** The figure of one of the {@link Probes}. */
    record Probe(String name) implements Forked {
        @Override
        public double measure(Jdk jdk, String subject, int iterationMillis) throws Exception {
            String classPath = System.getProperty("java.class.path");
            Class<?> main = name.equals("firstLockClasses") ? FirstLock.class : Probes.class;
            Process process = new ProcessBuilder(jdk.java(), "-cp", classPath, main.getName(), name, subject)
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
            if (process.waitFor() != 0) {
                throw new IOException(name + " failed for " + subject + ": " + output);
            }
            return Double.parseDouble(output.substring(output.lastIndexOf('\n') + 1));
        }

        @Override
        public boolean isNoisy() {
            return !name.startsWith("size") && !name.equals("firstLockClasses");
        }
    }

    private static ChainedOptionsBuilder options(Jdk jdk, String benchmark, String subject, int iterationMillis) {
        return new OptionsBuilder()
                .include("\\." + benchmark + "$")
                .param("subject", subject)
                .jvm(jdk.java())
                // A small young generation is soon reused. With a large one, a short run times page faults.
                // JMH uses Unsafe, of which later JDKs warn in every fork.
                .jvmArgs("-Xmn16m", jdk.version() >= 24 ? "--sun-misc-unsafe-memory-access=allow" : "-da")
                .forks(1)
                .warmupIterations(2)
                .warmupTime(TimeValue.milliseconds(iterationMillis))
                .measurementIterations(1)
                .measurementTime(TimeValue.milliseconds(2L * iterationMillis))
                .timeUnit(TimeUnit.MICROSECONDS)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
    }

    private static RunResult run(ChainedOptionsBuilder options) throws Exception {
        return new Runner(options.build()).runSingle();
    }
}
