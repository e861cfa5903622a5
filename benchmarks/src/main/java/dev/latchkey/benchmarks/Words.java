package dev.latchkey.benchmarks;

import dev.latchkey.examples.WordTable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The word index example's tables, on words with a natural language's skew. */
@State(Scope.Benchmark)
public class Words {
    @Param("Mutex")
    public String subject;

    private final SkewedKeys words = new SkewedKeys();
    private WordTable table;

    @Setup
    public void setUp() {
        table = switch (subject) {
            case "Mutex" -> new WordTable.OnMutex();
            case "ReentrantLock" -> new WordTable.OnReentrantLock();
            case "synchronized" -> new WordTable.OnMonitor();
            default -> throw Subjects.unknown(subject);
        };
    }

    @Benchmark
    public void index(Cursor cursor) {
        table.add(words.at(cursor.next()));
    }
}
