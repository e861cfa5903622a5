package dev.latchkey.libraries;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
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
            Path jdk = Path.of(System.getProperty("java.home"));
            try (Trial trial = new Trial.Setting(ROOT, jdk, modules, library).underAgent(report)) {
                assertThat(trial.run(1_500)).isPositive();
                assertThat(trial.finish()).doesNotContain("unchanged", "cannot", "class loader");
            }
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
    void spreadIsTheMedianAndTheRange() {
        assertThat(Compare.spread(new double[] {0.5, 1, 2, 9})).isEqualTo("1.50× (0.50 to 9.00)");
    }
}
