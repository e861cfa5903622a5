package dev.latchkey.benchmarks;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What one thread pays for a read-write lock. */
@State(Scope.Benchmark)
public class Shared {
    @Param("ParkingReadWriteLock")
    public String subject;

    private SharedValue<long[]> counter;

    @Setup
    public void setUp() {
        counter = SharedValue.of(subject, new long[1]);
    }

    @Benchmark
    public long reads() {
        return counter.read(count -> count[0]);
    }

    @Benchmark
    public long writes() {
        counter.write(count -> count[0]++);
        return 0;
    }
}
