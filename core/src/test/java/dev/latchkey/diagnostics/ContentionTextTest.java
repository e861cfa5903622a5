package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.observe.SiteTable;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ContentionTextTest {
    private static SiteTable.Row row(String lock, String methods) {
        List<StackTraceElement> stack = Stream.of(methods.split(" ", -1))
                .map(method -> new StackTraceElement("App", method, "App.java", 1))
                .toList();
        return new SiteTable.Row(new SiteTable.Place(lock, "Mutex", stack), 1_000, 1);
    }

    @Test
    void rowsOfOneLockShowFramesUntilTheyDiffer() {
        String table = ContentionText.report(
                List.of(row("db", "a b c d slow main"), row("db", "a b c d fast main"), row("log", "a b c d other")),
                0);
        assertThat(table).contains("App.slow", "App.fast").doesNotContain("App.main", "App.other");
    }
}
