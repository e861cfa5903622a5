package dev.latchkey.benchmarks;

import dev.latchkey.atomic.PaddedLong;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.Lock;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.ThreadParams;

/** Threads that share nothing, but whose counters or locks were allocated next to each other. */
public class Neighbours {
    /** Each thread goes round this many locks, interleaved with the others', so that no lucky alignment parts them. */
    private static final int EACH = 4;

    @State(Scope.Benchmark)
    public static class Counters {
        @Param("PaddedLong")
        public String subject;

        LongSupplier[] increments;

        @Setup
        public void setUp(BenchmarkParams params) {
            AtomicLongArray adjacent = new AtomicLongArray(params.getThreads());
            increments = new LongSupplier[params.getThreads()];
            Arrays.setAll(
                    increments,
                    i -> subject.equals("PaddedLong")
                            ? PaddedLong.of(0)::incrementAndGet
                            : () -> adjacent.incrementAndGet(i));
        }
    }

    @State(Scope.Benchmark)
    public static class Locks {
        @Param("SpinLock")
        public String subject;

        Lock[] locks;

        @Setup
        public void setUp(BenchmarkParams params) {
            locks = Stream.generate(() -> Subjects.lock(subject))
                    .limit((long) EACH * params.getThreads())
                    .toArray(Lock[]::new);
            System.gc(); // Packs them, as any collection would, by dropping the garbage in between.
        }
    }

    @Benchmark
    public long ownCounter(Counters counters, ThreadParams thread) {
        return counters.increments[thread.getThreadIndex()].getAsLong();
    }

    @Benchmark
    @SuppressWarnings("LockNotBeforeTry") // There is nothing in between.
    public void ownLock(Locks locks, ThreadParams thread, Cursor cursor) {
        Lock lock = locks.locks[(cursor.next() & (EACH - 1)) * thread.getThreadCount() + thread.getThreadIndex()];
        lock.lock();
        lock.unlock();
    }
}
