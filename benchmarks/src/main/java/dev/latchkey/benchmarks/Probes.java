package dev.latchkey.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.Mutex;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.openjdk.jol.info.GraphLayout;

/** Figures that are not throughputs. Each run prints one number: {@code Probes <probe> <subject>}. */
public final class Probes {
    private static final long SECOND_NANOS = 1_000_000_000;

    /** How many are timed, and how many a warm-up skips. During the first so many the JIT takes a core now and then. */
    private static final int WAKE_UPS = 8_000;

    private Probes() {}

    public static void main(String[] args) throws Exception {
        String subject = args[1];
        double figure = switch (args[0]) {
            case "leastShare" -> leastShare(Section.of(subject));
            case "occasionalWait" -> occasionalWait(Subjects.pair(subject));
            case "firstWakeUps" -> wakeUp(Subjects.pair(subject), 0);
            case "wakeUp" -> wakeUp(Subjects.pair(subject), WAKE_UPS);
            case "blockedCpu" -> blockedCpu(Subjects.pair(subject));
            case "virtualIdleCpu" -> idleCpu(subject);
            case "sizeWhenNew" -> size(subject, 0);
            case "size" -> size(subject, 100);
            case "waiterScaling" -> waiterScaling(subject);
            case "heldReadScaling" -> heldReadScaling(subject);
            case "virtualReaderScaling" -> readerScaling(subject);
            default -> throw new IllegalArgumentException("No probe is called " + args[0]);
        };
        System.out.println(figure);
    }

    /** The unluckiest of eight threads' acquisitions in a second, as a fraction of an even share. */
    private static double leastShare(Section section) throws InterruptedException {
        long[] counts = new long[8];
        for (long nanos : new long[] {SECOND_NANOS / 5, SECOND_NANOS}) {
            long end = System.nanoTime() + nanos;
            Workers.run(Thread::new, counts.length, worker -> {
                long count = 0;
                while (count % 64 != 0 || System.nanoTime() - end < 0) {
                    section.run();
                    count++;
                }
                counts[worker] = count;
            });
        }
        var statistics = Arrays.stream(counts).summaryStatistics();
        return statistics.getMin() / statistics.getAverage();
    }

    /** The 99th percentile, in µs, of the wait against a thread that holds for 100 µs and relocks at once. */
    private static double occasionalWait(Subjects.Pair locks) throws InterruptedException {
        long end = System.nanoTime() + SECOND_NANOS;
        LongStream.Builder waits = LongStream.builder();
        Workers.run(Thread::new, 2, worker -> {
            while (System.nanoTime() - end < 0) {
                if (worker == 0) {
                    holding(locks.held(), () -> burn(100_000));
                } else {
                    burn(ThreadLocalRandom.current().nextInt(300_000));
                    long start = System.nanoTime();
                    holding(locks.wanted(), () -> waits.add(System.nanoTime() - start));
                }
            }
        });
        return percentile(waits.build(), 0.99) / 1e3;
    }

    /** The 99.9th percentile, in microseconds, of the time from a release until a parked waiter has the lock. */
    private static double wakeUp(Subjects.Pair locks, int warmUp) throws InterruptedException {
        long[] latencies = new long[warmUp + WAKE_UPS];
        AtomicReference<Thread> arriving = new AtomicReference<>();
        AtomicInteger step = new AtomicInteger();
        Workers.run(Thread::new, 2, worker -> {
            for (int i = 0; i < latencies.length; i++) {
                int round = i;
                spinUntil(() -> step.get() == 2 * round + worker);
                if (worker == 0) {
                    holding(locks.held(), () -> {
                        step.incrementAndGet();
                        spinUntil(() -> arriving.get() != null
                                && requireNonNull(arriving.get()).getState() != Thread.State.RUNNABLE);
                        burn(150_000);
                        latencies[round] = -System.nanoTime();
                    });
                } else {
                    arriving.set(Thread.currentThread());
                    holding(locks.wanted(), () -> latencies[round] += System.nanoTime());
                    step.incrementAndGet();
                }
            }
        });
        return percentile(Arrays.stream(latencies).skip(warmUp), 0.999) / 1e3;
    }

    /** The percentage of a core that a thread uses while it is blocked for a second, with its interrupt flag set. */
    private static double blockedCpu(Subjects.Pair locks) throws Exception {
        var threads = ManagementFactory.getThreadMXBean();
        double percent = 0;
        for (long nanos : new long[] {SECOND_NANOS / 50, SECOND_NANOS}) {
            FutureTask<Long> used = new FutureTask<>(() -> {
                long before = threads.getCurrentThreadCpuTime();
                Thread.currentThread().interrupt();
                holding(locks.wanted(), () -> {});
                return threads.getCurrentThreadCpuTime() - before;
            });
            holding(locks.held(), () -> {
                new Thread(used).start();
                LockSupport.parkNanos(nanos);
            });
            percent = 100.0 * used.get() / nanos;
            LockSupport.parkNanos(1); // Spends a permit that get() may have left.
        }
        return percent;
    }

    /**
     * The percentage of a core that the JVM uses while 100,000 virtual threads are each blocked on a lock of their own.
     */
    private static double idleCpu(String subject) throws InterruptedException {
        for (int i = 0; i < 100_000; i++) {
            Lock lock = Subjects.lock(subject);
            lock.lock();
            Workers.virtualThreads().newThread(lock::lock).start();
        }
        Thread.sleep(5_000);
        Duration before = ProcessHandle.current().info().totalCpuDuration().orElseThrow();
        Duration window = Duration.ofSeconds(26); // Longer than the watchdog ever rests.
        Thread.sleep(window.toMillis());
        Duration used =
                ProcessHandle.current().info().totalCpuDuration().orElseThrow().minus(before);
        return 100.0 * used.toNanos() / window.toNanos();
    }

    /** Bytes reachable from the subject once it is idle again, after each of four threads had so many turns. */
    private static double size(String subject, int turns) throws InterruptedException {
        System.setProperty("jol.skipDynamicAttach", "true");
        System.setProperty("jol.skipHotspotSAAttach", "true");
        Mutex<Object> mutex = Mutex.of(0);
        mutex.update(none -> mutex); // So that the value adds nothing.
        Subjects.Pair locks = subject.equals("Mutex") ? null : Subjects.pair(subject);
        Workers.run(Thread::new, 4, worker -> {
            for (int i = 0; i < turns; i++) {
                if (locks == null) {
                    mutex.run(none -> burn(50_000));
                } else {
                    holding(worker == 0 ? locks.held() : locks.wanted(), () -> burn(50_000));
                }
            }
        });
        return (double)
                GraphLayout.parseInstance(locks == null ? mutex : locks.whole()).totalSize();
    }

    /** The cost of serving one of 1,000 queued waiters, over that of serving one of 100. */
    private static double waiterScaling(String subject) throws InterruptedException {
        drainNanos(Subjects.pair(subject), 300);
        return drainNanos(Subjects.pair(subject), 1_000) / drainNanos(Subjects.pair(subject), 100);
    }

    /** The cost of a read when the thread goes on to hold 10,000 locks at once, over that when it holds 1,000. */
    private static double heldReadScaling(String subject) {
        holdNanos(subject, 10_000);
        holdNanos(subject, 1_000);
        return holdNanos(subject, 10_000) / holdNanos(subject, 1_000);
    }

    private static double holdNanos(String subject, int count) {
        List<Lock> locks = Stream.generate(() -> Subjects.readWriteLock(subject).readLock())
                .limit(count)
                .toList();
        int operations = 1_000_000;
        long start = System.nanoTime();
        for (int done = 0; done < operations; done += count) {
            locks.forEach(Lock::lock);
            locks.forEach(Lock::unlock);
        }
        return (double) (System.nanoTime() - start) / operations;
    }

    /** The cost of a read among 20,000 virtual threads that all hold one at once, over that among 2,000. */
    private static double readerScaling(String subject) throws InterruptedException {
        crowdNanos(subject, 20_000);
        return crowdNanos(subject, 20_000) / crowdNanos(subject, 2_000);
    }

    private static double crowdNanos(String subject, int readers) throws InterruptedException {
        Lock lock = Subjects.readWriteLock(subject).readLock();
        int threads = 60_000;
        long start = System.nanoTime();
        for (int done = 0; done < threads; done += readers) {
            CountDownLatch allInside = new CountDownLatch(readers);
            CompletableFuture<Boolean> leave = new CompletableFuture<>();
            Workers.run(
                    Workers.virtualThreads(),
                    readers,
                    worker -> holding(lock, () -> {
                        allInside.countDown();
                        if (allInside.getCount() == 0) {
                            leave.complete(true);
                        }
                        leave.join();
                    }));
        }
        return (double) (System.nanoTime() - start) / threads;
    }

    private static double drainNanos(Subjects.Pair locks, int waiters) throws InterruptedException {
        CountDownLatch served = new CountDownLatch(waiters);
        Semaphore mayExit = new Semaphore(0); // Ending a thread costs more than a hand-over.
        holding(locks.held(), () -> {
            for (int i = 0; i < waiters; i++) {
                Thread thread = new Thread(() -> {
                    holding(locks.wanted(), served::countDown);
                    mayExit.acquireUninterruptibly();
                });
                thread.start();
                spinUntil(() -> thread.getState() != Thread.State.RUNNABLE);
            }
        });
        long start = System.nanoTime();
        served.await();
        double each = (double) (System.nanoTime() - start) / waiters;
        mayExit.release(waiters);
        LockSupport.parkNanos(SECOND_NANOS / 10);
        return each;
    }

    private static void holding(Lock lock, Runnable action) {
        lock.lock();
        try {
            action.run();
        } finally {
            lock.unlock();
        }
    }

    private static void burn(long nanos) {
        long end = System.nanoTime() + nanos;
        spinUntil(() -> System.nanoTime() - end >= 0);
    }

    private static void spinUntil(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            Thread.onSpinWait();
        }
    }

    private static double percentile(LongStream values, double fraction) {
        long[] sorted = values.sorted().toArray();
        return (double) sorted[(int) Math.ceil(fraction * sorted.length) - 1];
    }
}
