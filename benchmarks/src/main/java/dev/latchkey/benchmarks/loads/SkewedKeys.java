package dev.latchkey.benchmarks.loads;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A fixed trace over 10,000 keys, whose popularity falls with rank as in Zipf's law. */
final class SkewedKeys {
    private static final int KEYS = 10_000;
    private static final int TRACE_LENGTH = 1 << 16;

    final List<String> all = IntStream.range(0, KEYS)
            .mapToObj(rank -> Integer.toString(rank * 7_919, 36) + "key")
            .toList();
    private final String[] trace = new String[TRACE_LENGTH];

    SkewedKeys() {
        SplittableRandom random = new SplittableRandom(1);
        Arrays.setAll(trace, i -> all.get((int) Math.pow(KEYS, random.nextDouble()) - 1));
    }

    String at(int position) {
        return trace[position & (TRACE_LENGTH - 1)];
    }
}
