package dev.latchkey.benchmarks;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What one thread pays for an exclusive lock. */
@State(Scope.Benchmark)
public class Exclusive {

    @Param("ParkingLock")
    public String subject;

    private Section section;

    @Setup
    public void setUp() {
        section = Section.of(subject);
    }

    @Benchmark
    public void tight() {
        section.run();
    }
}
