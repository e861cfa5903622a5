package dev.latchkey.benchmarks.loads;

import dev.latchkey.benchmarks.Workers;
import dev.latchkey.benchmarks.paired.Load;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongUnaryOperator;

/** Makes loads by name. */
public final class Loads {
    /** Operations between two looks at the stop flag. */
    static final int BATCH = 32;

    private Loads() {}

    public static Load create(String load, String subject, int threads) throws ReflectiveOperationException {
        return switch (load) {
            case "tight", "writes" -> new Counting(Locking.of(subject), 0, 0, 1);
            case "working" -> new Counting(Locking.of(subject), 20, 100, 1);
            case "heavy" -> new Counting(Locking.of(subject), 200, 500, 1);
            case "reads" -> new Counting(Locking.of(subject), 0, 0, 0);
            case "1 write in 8" -> new Counting(Locking.of(subject), 0, 0, 8);
            case "1 write in 128" -> new Counting(Locking.of(subject), 0, 0, 128);
            case "word index" -> new WordCounts(Locking.of(subject));
            case "transfers" -> new Transfers(Locking.of(subject));
            case "poll" -> Mailbox.poll(Locking.of(subject));
            case "reply" -> Mailbox.reply(Locking.of(subject));
            case "yielding holder" -> Services.yieldingHolder(Locking.of(subject));
            case "cache, 1 put in 1,024" -> new Cache(Locking.of(subject), 1_024);
            case "cache, 1 put in 16" -> new Cache(Locking.of(subject), 16);
            case "10,000 keys" -> new ByKey(subject);
            case "10,000 values" -> new ValuesByKey(subject, 10_000);
            case "4 values" -> new ValuesByKey(subject, 4);
            case "sections, 32 at a time" -> new Sections(subject, BATCH);
            case "sections, one at a time" -> new Sections(subject, 1);
            case "LRU cache" -> Services.lruCache(Locking.of(subject));
            case "object pool" -> Services.objectPool(Locking.of(subject));
            case "log buffer" -> Services.logBuffer(Locking.of(subject));
            case "ArrayBlockingQueue", "LinkedBlockingQueue", "LinkedBlockingDeque" -> Handoffs.queue(load);
            case "condition ping-pong" -> Handoffs.conditionPingPong(subject);
            case "token ping-pong" -> Handoffs.tokenPingPong(subject);
            case "barrier rounds" -> Handoffs.barrier(subject, threads);
            case "8 platform tasks" -> Handoffs.tasks(subject, Thread::new, 8);
            case "10,000 virtual tasks" -> Handoffs.tasks(subject, Workers.virtualThreads(), 10_000);
            case "100,000 virtual tasks" -> Handoffs.tasks(subject, Workers.virtualThreads(), 100_000);
            default -> throw new IllegalArgumentException("No load is called " + load);
        };
    }

    /** A step is one round of Marsaglia's xorshift. */
    static long steps(long seed, int count) {
        long x = seed;
        for (int i = 0; i < count; i++) {
            x ^= x << 13;
            x ^= x >>> 7;
            x ^= x << 17;
        }
        return x;
    }

    /** A worker that runs {@code operation} on a number that is its own, and that each result replaces. */
    static Load.Worker batches(LongUnaryOperator operation) {
        long[] state = new long[32]; // The middle of it is alone on its cache line.
        state[16] = ThreadLocalRandom.current().nextLong() | 1;
        return () -> {
            long x = state[16];
            for (int i = 0; i < BATCH; i++) {
                x = operation.applyAsLong(x);
            }
            state[16] = x;
            return BATCH;
        };
    }
}
