package dev.latchkey.benchmarks;

import dev.latchkey.atomic.PaddedLong;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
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
    /** Each thread goes round this many, interleaved with the others', so that no lucky alignment parts them. */
    private static final int EACH = 4;

    @State(Scope.Benchmark)
    public static class Counters {
        @Param("PaddedLong")
        public String subject;

        LongSupplier[] increments;

        @Setup
        public void setUp(BenchmarkParams params) {
            int count = EACH * params.getThreads();
            Stream<LongSupplier> all = subject.equals("PaddedLong")
                    ? adjacent(count, () -> PaddedLong.of(0)).stream().map(counter -> counter::incrementAndGet)
                    : adjacent(count, AtomicLong::new).stream().map(counter -> counter::incrementAndGet);
            increments = all.toArray(LongSupplier[]::new);
        }
    }

    @State(Scope.Benchmark)
    public static class Locks {
        @Param("SpinLock")
        public String subject;

        Lock[] locks;

        @Setup
        public void setUp(BenchmarkParams params) {
            locks = adjacent(EACH * params.getThreads(), () -> Subjects.lock(subject))
                    .toArray(Lock[]::new);
            System.gc(); // Packs them, as any collection would, by dropping the garbage in between.
        }
    }

    private static <T> List<T> adjacent(int count, Supplier<T> factory) {
        return Stream.generate(factory).limit(count).toList();
    }

    private static int own(ThreadParams thread, Cursor cursor) {
        return (cursor.next() & (EACH - 1)) * thread.getThreadCount() + thread.getThreadIndex();
    }

    @Benchmark
    public long ownCounter(Counters counters, ThreadParams thread, Cursor cursor) {
        return counters.increments[own(thread, cursor)].getAsLong();
    }

    @Benchmark
    @SuppressWarnings("LockNotBeforeTry") // There is nothing in between.
    public void ownLock(Locks locks, ThreadParams thread, Cursor cursor) {
        Lock lock = locks.locks[own(thread, cursor)];
        lock.lock();
        lock.unlock();
    }
}
