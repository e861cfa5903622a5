package dev.latchkey.benchmarks;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** Threads that share one exclusive lock. */
@State(Scope.Benchmark)
public class Exclusive {
    private static final int VIRTUAL_THREADS = 1_000;
    private static final int TURNS_EACH = 200;

    @Param("ParkingLock")
    public String subject;

    private Section section;

    @Setup
    public void setUp() {
        section = Section.of(subject);
    }

    @Benchmark
    public void tight() {
        section.run(0);
    }

    @Benchmark
    public void working() {
        section.run(20);
        Blackhole.consumeCPU(100);
    }

    /** Needs JDK 21. */
    @Benchmark
    @OperationsPerInvocation(VIRTUAL_THREADS * TURNS_EACH)
    public void virtualThreads() throws InterruptedException {
        Workers.run(Workers.virtualThreads(), VIRTUAL_THREADS, worker -> {
            for (int i = 0; i < TURNS_EACH; i++) {
                working();
            }
        });
    }
}
