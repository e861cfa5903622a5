package dev.latchkey.examples;

import static java.util.Objects.requireNonNull;

import dev.latchkey.thread.Scope;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Several threads count the words of the text files under a folder into one shared table, and the same program is
 * timed on {@code Mutex}, {@code ReentrantLock} and {@code synchronized}.
 */
public final class WordIndex {
    private static final int THREADS = 4;
    private static final int ROUNDS = 15;

    /** These are not timed: the JIT is still at work, on the same cores. */
    private static final int WARM_UP_ROUNDS = 10;

    /** A small folder is counted several times over, so that a round is long enough to time. */
    private static final int LEAST_WORDS_A_ROUND = 1_000_000;

    private WordIndex() {}

    public static void main(String[] args) {
        int status = run(args, System.out, System.err);
        if (status != 0) {
            System.exit(status);
        }
    }

    static int run(String[] args, PrintStream out, PrintStream err) {
        if (args.length > 1) {
            err.println("Usage: WordIndex [folder]");
            return 2;
        }
        Corpus corpus;
        try {
            corpus = Corpus.read(Path.of(args.length == 0 ? "." : args[0]), err);
        } catch (IOException | InvalidPathException e) {
            err.println("WordIndex: " + e.getMessage());
            return 1;
        }
        compare(corpus, out);
        return 0;
    }

    private static void compare(Corpus corpus, PrintStream out) {
        List<String> words = corpus.words();
        int passes = (LEAST_WORDS_A_ROUND + words.size() - 1) / words.size();
        Map<String, Long> expected = new HashMap<>();
        words.forEach(word -> expected.merge(word, (long) passes, WordTable.SUM));
        out.printf(
                "%,d words (%,d distinct) in %,d files, counted %,d times by %d threads%n",
                words.size(), expected.size(), corpus.files(), passes, THREADS);

        Map<String, Supplier<WordTable>> tables = new LinkedHashMap<>();
        tables.put("Mutex", WordTable.OnMutex::new);
        tables.put("ReentrantLock", WordTable.OnReentrantLock::new);
        tables.put("synchronized", WordTable.OnMonitor::new);
        Map<String, List<Double>> millis = new LinkedHashMap<>();
        var order = new ArrayList<>(tables.entrySet());
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            Collections.rotate(order, 1); // No table always runs first.
            for (var entry : order) {
                WordTable table = entry.getValue().get();
                long start = System.nanoTime();
                index(words, passes, table);
                double elapsed = (System.nanoTime() - start) / 1e6;
                if (round >= 0) {
                    millis.computeIfAbsent(entry.getKey(), name -> new ArrayList<>())
                            .add(elapsed);
                }
                if (!table.counts().equals(expected)) {
                    throw new AssertionError(entry.getKey() + " disagrees with the single-threaded count");
                }
            }
        }
        out.printf("Every table matches a single-threaded count. Median of %d rounds:%n", ROUNDS);
        tables.keySet().forEach(name -> {
            List<Double> times = requireNonNull(millis.get(name));
            Collections.sort(times);
            out.printf("  %-14s %7.1f ms%n", name, times.get(ROUNDS / 2));
        });
    }

    private static void index(List<String> words, int passes, WordTable table) {
        int each = words.size() / THREADS;
        Scope.run(scope -> {
            for (int i = 0; i < THREADS; i++) {
                List<String> share = words.subList(each * i, i == THREADS - 1 ? words.size() : each * (i + 1));
                scope.spawn(() -> {
                    for (int pass = 0; pass < passes; pass++) {
                        table.addAll(share);
                    }
                });
            }
        });
    }
}
