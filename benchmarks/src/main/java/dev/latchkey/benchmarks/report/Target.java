package dev.latchkey.benchmarks.report;

import java.util.function.BiPredicate;

/** What a figure should reach, given the best peer's. */
record Target(String text, BiPredicate<Double, Double> isMet) {
    static final Target NONE = new Target("", (ours, peer) -> true);

    static Target times(double ratio) {
        return new Target(Report.number(ratio) + "×", (ours, peer) -> ours / peer >= ratio);
    }

    /** For throughputs: an operation takes at most this much longer than the peer's. */
    static Target withinNanos(double nanos) {
        return new Target("within " + Report.number(nanos) + " ns", (ours, peer) -> 1e3 / ours - 1e3 / peer <= nanos);
    }

    static Target atLeast(double bound) {
        return new Target("≥ " + Report.number(bound), (ours, peer) -> ours >= bound);
    }

    static Target atMost(double bound) {
        return new Target("≤ " + Report.number(bound), (ours, peer) -> ours <= bound);
    }

    static Target atMostTimes(double ratio) {
        return new Target("≤ " + Report.number(ratio) + "×", (ours, peer) -> ours / peer <= ratio);
    }
}
