package dev.latchkey.examples;

import dev.latchkey.Mutex;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.ScopeException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Scheduled jobs each run in a thread and start some of their steps in parallel. Every error is gathered. */
public final class NightlyJobs {
    private record Job(String name, List<String> parallelSteps, String lastStep) {}

    private final Mutex<Set<String>> completed = Mutex.of(new TreeSet<>());

    private void runJob(Job job) throws IOException {
        // If one of these fails, the inner scope throws once all have ended, and the last step is skipped.
        Scope.run(steps -> job.parallelSteps().forEach(step -> steps.spawn(() -> runStep(job, step))));
        runStep(job, job.lastStep());
    }

    private void runStep(Job job, String step) throws IOException {
        if (step.startsWith("broken")) {
            throw new IOException(job.name() + ": " + step);
        }
        completed.run(names -> names.add(job.name() + "/" + step));
    }

    private static Stream<Throwable> leaves(Throwable failure) {
        return failure instanceof ScopeException scope
                ? scope.failures().stream().flatMap(NightlyJobs::leaves)
                : Stream.of(failure);
    }

    public static void main(String[] args) {
        List<Job> schedule = List.of(
                new Job("backup", List.of("database", "files"), "upload"),
                new Job("report", List.of("sales", "broken feed", "broken chart"), "mail"),
                new Job("cleanup", List.of("logs"), "broken vacuum"));
        NightlyJobs night = new NightlyJobs();
        List<Throwable> errors = List.of();
        try {
            Scope.run(jobs -> schedule.forEach(job -> jobs.spawn(() -> night.runJob(job))));
        } catch (ScopeException e) {
            errors = leaves(e).toList();
        }

        Verify.that(errors.size() == 3 && night.completed.with(Set::size) == 5, "3 steps fail and 5 complete");
        System.out.println("Completed " + night.completed.with(Object::toString));
        errors.forEach(error -> System.out.println("Failed: " + error.getMessage()));
    }
}
