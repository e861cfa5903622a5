package dev.latchkey.benchmarks.report;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One line of a table: our subject under one load, against the best of its peers. */
record Row(String load, Source source, String subject, List<String> peers, Target target) {
    Stream<Samples.Key> keys(int jdk) {
        boolean runs = jdk >= 21 || !source.toString().toLowerCase(Locale.ROOT).contains("virtual");
        return runs
                ? Stream.concat(Stream.of(subject), peers.stream())
                        .map(name -> new Samples.Key(jdk, source.toString(), name))
                : Stream.empty();
    }
}
