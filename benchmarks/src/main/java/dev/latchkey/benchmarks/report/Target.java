package dev.latchkey.benchmarks.report;

import java.util.function.Predicate;

/** What a row should reach. */
record Target(String text, Predicate<Result> isMet) {
    /** Medians, which are NaN where there is no peer, and the ratio of the worst round. */
    record Result(double ours, double peer, double ratio, double leastRatio) {}

    static final Target NONE = new Target("", result -> true);

    static Target times(double ratio) {
        return new Target(Report.number(ratio) + "×", result -> result.ratio() >= ratio);
    }

    static Target everyRound(double ratio) {
        return new Target(Report.number(ratio) + "× in every round", result -> result.leastRatio() >= ratio);
    }

    /** For throughputs: an operation takes at most this much longer than the peer's. */
    static Target withinNanos(double nanos) {
        return new Target(
                "within " + Report.number(nanos) + " ns", result -> 1e3 / result.ours() - 1e3 / result.peer() <= nanos);
    }

    static Target atLeast(double bound) {
        return new Target("≥ " + Report.number(bound), result -> result.ours() >= bound);
    }

    static Target atMost(double bound) {
        return new Target("≤ " + Report.number(bound), result -> result.ours() <= bound);
    }

    static Target atMostTimes(double ratio) {
        return new Target("≤ " + Report.number(ratio) + "×", result -> result.ratio() <= ratio);
    }
}
