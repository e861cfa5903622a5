package dev.latchkey.benchmarks.paired;

import static java.util.Objects.requireNonNull;

import dev.latchkey.benchmarks.Workers;
import dev.latchkey.diagnostics.Contention;
import dev.latchkey.micrometer.LockMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;

/**
 * Measures in paired rounds: {@code Rounds <rounds> <millis> <contest>...}, where a contest is {@code
 * load:threads:setting:subject;subject}. For each subject and round it prints a line: operations a microsecond, and
 * then the nanoseconds of CPU time and the bytes allocated for each.
 *
 * <p>The setting is {@code idle}, {@code busy} (a spinning thread on each core), {@code subclass} (workers extend
 * Thread), {@code metered} (Micrometer listens), {@code profiled} (a contention profile runs) or {@code virtual}. A
 * subject may override it, as in {@code ParkingLock@subclass}.
 */
public final class Rounds {
    private static final int WARM_UP_MILLIS = 50;
    private static final int MOST_WARM_UPS = 20;

    private record Work(long operations, Usage usage) {}

    private record Result(Work work, long nanos) {
        @Override
        public String toString() {
            double operations = (double) Math.max(work.operations(), 1);
            return 1e3 * operations / nanos + "\t" + work.usage().cpuNanos() / operations + "\t"
                    + work.usage().bytes() / operations;
        }
    }

    private volatile boolean stopped;

    private Rounds() {}

    public static void main(String[] args) throws Exception {
        int rounds = Integer.parseInt(args[0]);
        long millis = Long.parseLong(args[1]);
        for (String contest : Arrays.asList(args).subList(2, args.length)) {
            String[] parts = contest.split(":", -1);
            int threads = Integer.parseInt(parts[1]);
            String[] subjects = parts[3].split(";", -1);
            Load[] loads = new Load[subjects.length];
            Map<String, Load> copies = new HashMap<>();
            for (int i = 0; i < loads.length; i++) {
                // With a profile and without, it is the same lock: where one lies in memory can move a row by a third.
                String copy = subjects[i].replace("@profiled", "");
                if (!copies.containsKey(copy)) {
                    copies.put(copy, OwnCopy.create(parts[0], copy.replaceFirst("@.*", ""), threads));
                }
                loads[i] = requireNonNull(copies.get(copy));
            }
            System.gc(); // Packs and promotes each subject's data, as a program that has run for a while would have.
            for (int i = 0; i < loads.length; i++) {
                warmUp(loads[i], threads, setting(subjects[i], parts[2]));
            }
            for (int round = 0; round < rounds; round++) {
                for (int turn = 0; turn < loads.length; turn++) {
                    int i = (round + turn) % loads.length; // Nobody always follows the same subject.
                    Result result = round(loads[i], threads, setting(subjects[i], parts[2]), millis);
                    System.out.println(contest + "\t" + subjects[i] + "\t" + result);
                }
            }
        }
    }

    private static String setting(String subject, String otherwise) {
        return subject.contains("@") ? subject.replaceFirst(".*@", "") : otherwise;
    }

    /** The JIT shares the cores with the load, so this goes on until it has been all but idle twice running. */
    private static void warmUp(Load load, int threads, String setting) throws Exception {
        CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
        for (int tries = 0, quiet = 0; tries < MOST_WARM_UPS && quiet < 2; tries++) {
            long before = jit.getTotalCompilationTime();
            round(load, threads, setting, WARM_UP_MILLIS);
            quiet = jit.getTotalCompilationTime() - before <= WARM_UP_MILLIS / 20 ? quiet + 1 : 0;
        }
    }

    @SuppressWarnings("try")
    private static Result round(Load load, int threads, String setting, long millis) throws Exception {
        try (LockMetrics metrics = new LockMetrics();
                Contention.Profile profile = setting.equals("profiled") ? Contention.start() : null) {
            if (setting.equals("metered")) {
                metrics.bindTo(new SimpleMeterRegistry());
            }
            return new Rounds().measure(load, threads, setting, millis);
        }
    }

    private Result measure(Load load, int threads, String setting, long millis) throws Exception {
        ThreadFactory factory = switch (setting) {
            case "subclass" -> work -> new Thread(work) {};
            case "virtual" -> Workers.virtualThreads();
            default -> Thread::new;
        };
        CountDownLatch go = new CountDownLatch(1);
        List<FutureTask<Work>> tasks = new ArrayList<>();
        List<Thread> started = new ArrayList<>();
        int hogs = setting.equals("busy") ? Runtime.getRuntime().availableProcessors() : 0;
        for (int i = 0; i < threads + hogs; i++) {
            Load.Worker worker = i < threads ? load.worker(i) : () -> 0;
            FutureTask<Work> task = new FutureTask<>(() -> repeat(worker, go));
            tasks.add(task);
            started.add(factory.newThread(task));
        }
        Usage before = Usage.ofLiveThreads();
        started.forEach(Thread::start);
        long start = System.nanoTime();
        go.countDown();
        Thread.sleep(millis);
        stopped = true;
        started.forEach(Thread::interrupt);
        long operations = 0;
        Usage usage = Usage.NONE;
        for (FutureTask<Work> task : tasks.subList(0, threads)) {
            operations += task.get().operations();
            usage = usage.plus(task.get().usage());
        }
        long nanos = System.nanoTime() - start;
        for (Thread thread : started) {
            thread.join();
        }
        usage = usage.plus(Usage.ofLiveThreads().since(before));
        load.audit();
        return new Result(new Work(operations, usage), nanos);
    }

    private Work repeat(Load.Worker worker, CountDownLatch go) throws Exception {
        long operations = 0;
        try {
            go.await();
            while (!stopped) {
                operations += worker.run();
            }
        } catch (InterruptedException | BrokenBarrierException e) {
            if (!stopped) {
                throw e;
            }
        }
        return new Work(operations, Usage.ofThisThread());
    }
}
