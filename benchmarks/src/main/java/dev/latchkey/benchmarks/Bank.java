package dev.latchkey.benchmarks;

import dev.latchkey.Mutex;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Transfers between random pairs of 1,000 accounts, each with a lock, taken in order of account number. */
@State(Scope.Benchmark)
public class Bank {
    private static final int ACCOUNTS = 1_000;

    private interface Ledger {
        void transfer(int from, int to);
    }

    @Param("Mutex")
    public String subject;

    private final List<long[]> balances =
            Stream.generate(() -> new long[1]).limit(ACCOUNTS).toList();
    private Ledger ledger;

    @Setup
    public void setUp() {
        ledger = switch (subject) {
            case "Mutex" -> onMutexes();
            case "synchronized" -> onMonitors();
            default -> onLocks();
        };
    }

    @TearDown
    public void audit() {
        if (balances.stream().mapToLong(balance -> balance[0]).sum() != 0) {
            throw new IllegalStateException("Money was made or lost");
        }
    }

    @Benchmark
    public void transfer() {
        int first = ThreadLocalRandom.current().nextInt(ACCOUNTS);
        int second = (first + ThreadLocalRandom.current().nextInt(1, ACCOUNTS)) % ACCOUNTS;
        ledger.transfer(Math.min(first, second), Math.max(first, second));
    }

    private static void move(long[] from, long[] to) {
        from[0]--;
        to[0]++;
    }

    private Ledger onMutexes() {
        List<Mutex<long[]>> accounts = balances.stream().map(Mutex::of).toList();
        return (from, to) -> {
            try (var source = accounts.get(from).lock();
                    var target = accounts.get(to).lock()) {
                move(source.get(), target.get());
            }
        };
    }

    private Ledger onMonitors() {
        return (from, to) -> {
            long[] source = balances.get(from);
            long[] target = balances.get(to);
            synchronized (source) {
                synchronized (target) {
                    move(source, target);
                }
            }
        };
    }

    private Ledger onLocks() {
        List<Lock> locks =
                Stream.generate(() -> Subjects.lock(subject)).limit(ACCOUNTS).toList();
        return (from, to) -> {
            Lock source = locks.get(from);
            Lock target = locks.get(to);
            source.lock();
            try {
                target.lock();
                try {
                    move(balances.get(from), balances.get(to));
                } finally {
                    target.unlock();
                }
            } finally {
                source.unlock();
            }
        };
    }
}
