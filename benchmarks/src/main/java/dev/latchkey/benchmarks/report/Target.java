package dev.latchkey.benchmarks.report;

import java.util.function.BiPredicate;

/** What a figure should reach, given the best peer's. */
record Target(String text, BiPredicate<Double, Double> isMet) {
    static final Target NONE = new Target("", (ours, peer) -> true);

    static Target times(double ratio) {
        return new Target(Report.number(ratio) + "×", (ours, peer) -> ours / peer >= ratio);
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
