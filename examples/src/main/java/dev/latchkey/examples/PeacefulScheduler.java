package dev.latchkey.examples;

import static java.util.Objects.requireNonNull;

import dev.latchkey.Mutex;
import dev.latchkey.diagnostics.Checks;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.ScopeException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A scheduler gives threads disjoint entries of a map, so their locks need not lock. Run it with {@code -ea} or {@code
 * -Dlatchkey.checks=true} to see the report when the schedule is wrong.
 */
public final class PeacefulScheduler {
    private PeacefulScheduler() {}

    public static void main(String[] args) {
        Map<String, Mutex<Integer>> stock = new TreeMap<>();
        List.of("bolts", "nuts", "screws", "washers").forEach(part -> stock.put(part, Mutex.peaceful(0)));

        // Starting and joining the tasks is what orders memory; a peaceful lock does not.
        List<List<String>> schedule = List.of(List.of("bolts", "nuts"), List.of("screws", "washers"));
        Scope.run(scope -> schedule.forEach(parts -> scope.spawn(() -> parts.forEach(part -> restock(stock, part)))));
        Verify.that(stock.values().stream().allMatch(count -> count.unguarded() == 100), "each part is restocked once");
        System.out.println("Restocked " + stock.keySet() + " without locking");

        // A wrong schedule: another thread restocks the bolts while this one is counting them.
        String report = "With checks off, a wrong schedule goes unnoticed";
        try {
            requireNonNull(stock.get("bolts"))
                    .run(count -> Scope.run(scope -> scope.spawn(() -> restock(stock, "bolts"))));
        } catch (ScopeException e) {
            report = e.failures().get(0).toString();
        }
        Verify.that(report.contains("broken") == Checks.enabled(), "checks catch the overlap");
        System.out.println(report);
    }

    private static void restock(Map<String, Mutex<Integer>> stock, String part) {
        requireNonNull(stock.get(part)).update(count -> count + 100);
    }
}
