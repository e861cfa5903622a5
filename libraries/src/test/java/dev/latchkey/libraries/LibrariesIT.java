package dev.latchkey.libraries;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each load checks its own result, and its process fails if that is wrong. */
class LibrariesIT {
    private static final Path ROOT = Path.of("..");

    @ParameterizedTest
    @CsvSource({
        "H2,       org.h2.jdbc.JdbcConnection.<init>,                        ",
        "POOL,     org.apache.commons.pool2.impl.GenericKeyedObjectPool.<init>, InterruptibleReentrantLock",
        "CAFFEINE, com.github.benmanes.caffeine.cache.BoundedLocalCache.<init>, ",
        "LOGBACK,  ch.qos.logback.core.OutputStreamAppender.<init>,          ",
        "LUCENE,   org.apache.lucene.index.DocumentsWriterPerThread.<init>,  ",
        "JETTY,    org.eclipse.jetty.util.thread.AutoLock.<init>,            ",
        "GUAVA,    com.google.common.util.concurrent.Striped.readWriteLock,  LocalCache$Segment"
    })
    void libraryWorksOnBothPaths(Library library, String swapped, String subclass, @TempDir Path folder)
            throws Exception {
        for (boolean modules : List.of(false, true)) {
            Path report = folder.resolve("report-" + modules);
            Trial trial = new Trial(
                    ROOT, Path.of(System.getProperty("java.home")), modules, Duration.ZERO, Duration.ofSeconds(2));
            Trial.Result result = trial.underAgent(library, ",report=" + report);
            assertThat(result.rate()).isPositive();
            assertThat(result.errors()).doesNotContain("unchanged", "cannot", "class loader");
            assertThat(report)
                    .content()
                    .contains("\n  " + swapped + ":")
                    .contains(subclass == null ? "Left alone: 0" : subclass + ": it extends ReentrantLock");
        }
    }

    @Test
    void comparisonPrintsARow() {
        StringWriter out = new StringWriter();
        int status = Compare.commandLine(ROOT)
                .setOut(new PrintWriter(out))
                .execute("--library", "logback", "--rounds", "1", "--millis", "500");
        assertThat(status).isZero();
        assertThat(out.toString()).containsPattern("\\| logback \\| [\\d,]+ \\| \\d.* \\| \\d+% \\|");
    }

    @Test
    void ratiosPairTheRounds() {
        assertThat(Compare.ratios(new double[] {30, 5, 200}, new double[] {10, 10, 100}))
                .isEqualTo("2.00× (0.50 to 3.00)");
    }
}
