package dev.latchkey.benchmarks.report;

import static dev.latchkey.benchmarks.report.Target.atLeast;
import static dev.latchkey.benchmarks.report.Target.atMost;
import static dev.latchkey.benchmarks.report.Target.atMostTimes;
import static dev.latchkey.benchmarks.report.Target.times;

import dev.latchkey.benchmarks.report.Source.Allocation;
import dev.latchkey.benchmarks.report.Source.Probe;
import dev.latchkey.benchmarks.report.Source.Throughput;
import java.util.ArrayList;
import java.util.List;

/** What is compared with what, and the targets. */
final class Plan {
    record Table(String name, String title, List<Row> rows) {}

    /** The one probe whose figure is better when larger. */
    static final Source LEAST_SHARE = new Probe("leastShare");

    private static final List<String> JDK_LOCKS = List.of("synchronized", "ReentrantLock", "StampedLock");
    private static final List<String> JDK_READ_LOCKS = List.of("ReentrantReadWriteLock", "StampedLock");
    private static final List<String> REENTRANT = List.of("ReentrantLock");

    private final List<Table> tables = new ArrayList<>();
    private final int few;
    private final int many;

    /** {@code few} threads are one a core, and {@code many} are several a core. */
    Plan(int few, int many) {
        this.few = few;
        this.many = many;
        parking();
        parkingProperties();
        readWrite();
        readWriteProperties();
        spinning();
        relaxing();
        padding();
        cells();
        handoffs();
        programs();
        diagnostics();
    }

    List<Table> tables() {
        return List.copyOf(tables);
    }

    private void parking() {
        table("parking", "Parking locks and Mutex (operations/µs)");
        threads("tight", "Exclusive.tight", 1, "ParkingLock", JDK_LOCKS, times(1.4));
        threads("tight", "Exclusive.tight", few, "ParkingLock", JDK_LOCKS, times(2.5));
        threads("tight", "Exclusive.tight", many, "ParkingLock", JDK_LOCKS, times(1.3));
        threads("working", "Exclusive.working", few, "ParkingLock", JDK_LOCKS, times(1));
        threads("working", "Exclusive.working", many, "ParkingLock", JDK_LOCKS, times(1));
        row("working, 1,000 virtual threads", once("Exclusive.virtualThreads"), "ParkingLock", JDK_LOCKS, times(1));
        threads("tight", "Exclusive.tight", 1, "ReentrantParkingLock", JDK_LOCKS, times(1));
        threads("tight", "Exclusive.tight", few, "ReentrantParkingLock", JDK_LOCKS, times(2.5));
        threads("tight", "Exclusive.tight", many, "ReentrantParkingLock", JDK_LOCKS, Target.NONE);

        for (String face : List.of("guard", "lambda", "guard.mixed", "lambda.mixed")) {
            threads("tight", "Exclusive.tight", 1, "Mutex." + face, JDK_LOCKS, times(1.25));
        }
    }

    private void parkingProperties() {
        table("parking-properties", "Parking locks and Mutex: fairness, latency and memory");
        for (String lock : List.of("ParkingLock", "ReentrantParkingLock")) {
            row("least share of 8 threads (1 is even)", LEAST_SHARE, lock, REENTRANT, atLeast(0.5));
            waitingRows(lock, REENTRANT);
            row("allocation, B", new Allocation("Exclusive.tight", false), lock, REENTRANT, atMost(0));
        }
        for (String face : List.of("Mutex.guard", "Mutex.lambda")) {
            allocationRows("Exclusive.tight", face);
        }
        sizeRow("ParkingLock", REENTRANT, 24);
        sizeRow("ReentrantParkingLock", REENTRANT, 32);
        sizeRow("Mutex", List.of(), 48);
    }

    private void readWrite() {
        table("read-write", "Read-write locks (operations/µs)");
        String lock = "ParkingReadWriteLock";
        for (String subject : List.of(lock, "RwLock")) {
            threads("reads", "Shared.reads", 1, subject, JDK_READ_LOCKS, times(1.1));
            threads("reads", "Shared.reads", few, subject, JDK_READ_LOCKS, times(8));
            threads("1 write in 128", "Shared.oneWriteIn128", few, subject, JDK_READ_LOCKS, times(2));
        }
        threads("1 write in 8", "Shared.oneWriteIn8", few, lock, JDK_READ_LOCKS, times(1));
        threads("1 write in 8", "Shared.oneWriteIn8", many, lock, JDK_READ_LOCKS, times(1));
        threads("writes", "Shared.writes", 1, lock, JDK_READ_LOCKS, times(1));
        threads("writes", "Shared.writes", few, lock, JDK_READ_LOCKS, times(1));
    }

    private void readWriteProperties() {
        table("read-write-properties", "Read-write locks: fairness, latency and memory");
        String lock = "ParkingReadWriteLock";
        List<String> jdk = List.of("ReentrantReadWriteLock");
        for (String side : List.of(".reader", ".writer")) {
            row("wait against a relocker, p99 µs", new Probe("occasionalWait"), lock + side, List.of(), atMost(2_000));
            row("CPU while blocked, %", new Probe("blockedCpu"), lock + side, List.of(), atMost(1));
        }
        row("cost per waiter, 1,000 over 100", new Probe("waiterScaling"), lock + ".reader", List.of(), atMost(2));
        row("cost per held read, 10,000 locks over 1,000", new Probe("heldReadScaling"), lock, List.of(), atMost(2));
        row(
                "cost per reader, 20,000 virtual threads over 2,000",
                new Probe("virtualReaderScaling"),
                lock,
                jdk,
                atMost(2));
        allocationRows("Shared.reads", "RwLock");
        sizeRow(lock, jdk, 120);
    }

    private void spinning() {
        table("spinning", "Spinning locks (operations/µs)");
        List<String> fair = List.of("ReentrantLock.fair");
        threads("tight", "Exclusive.tight", 1, "SpinLock", REENTRANT, times(1.5));
        threads("tight", "Exclusive.tight", few, "SpinLock", List.of("ParkingLock"), Target.NONE);
        threads("tight", "Exclusive.tight", many, "SpinLock", List.of("ParkingLock"), Target.NONE);
        threads("tight", "Exclusive.tight", many, "BargingMcsLock", List.of("ParkingLock"), Target.NONE);
        for (String lock : List.of("TicketLock", "McsLock")) {
            threads("tight", "Exclusive.tight", few, lock, fair, times(2));
            threads("tight", "Exclusive.tight", many, lock, fair, times(1));
        }
        threads("reads", "Shared.reads", few, "SpinReadWriteLock", List.of("ParkingReadWriteLock"), Target.NONE);

        table("spinning-properties", "Spinning locks: fairness and CPU");
        row(
                "wait against a relocker, p99 µs",
                new Probe("occasionalWait"),
                "SpinLock",
                List.of("ParkingLock"),
                Target.NONE);
        row("CPU while blocked, %", new Probe("blockedCpu"), "TicketLock", List.of("ParkingLock"), Target.NONE);
        for (String lock : List.of("SpinLock", "TicketLock", "McsLock", "BargingMcsLock")) {
            row("allocation, B", new Allocation("Exclusive.tight", false), lock, List.of(), atMost(0));
        }
    }

    private void relaxing() {
        table("relax", "Every spinning lock with every Relax (tight, operations/µs)");
        for (int count : new int[] {few, many}) {
            for (String lock :
                    List.of("SpinLock", "TicketLock", "McsLock", "BargingMcsLock", "SpinReadWriteLock.write")) {
                for (String relax :
                        List.of("SPIN", "LOOP", "YIELD", "SPIN_BACKOFF", "YIELD_BACKOFF", "PROGRESSIVE", "ADAPTIVE")) {
                    threads("tight", "Exclusive.tight", count, lock + "/" + relax, List.of(), Target.NONE);
                }
            }
        }
    }

    private void padding() {
        table("padding", "Padding (operations/µs)");
        threads("a counter each", "Neighbours.ownCounter", few, "PaddedLong", List.of("AtomicLongArray"), times(3));
        for (String lock : List.of("SpinLock", "ParkingLock")) {
            threads("a lock each in an array", "Neighbours.ownLock", few, lock + ".padded", List.of(lock), Target.NONE);
        }
    }

    private void cells() {
        table("cells", "Locks that never wait, and cells (operations/µs)");
        threads("tight", "Exclusive.tight", 1, "TryLock", REENTRANT, times(1.5));
        threads("tight", "Exclusive.tight", 1, "OptionLock", REENTRANT, times(1.5));
        for (String subject : List.of("Mutex.peaceful", "Mutex.peaceful.mixed")) {
            threads("tight", "Exclusive.tight", 1, subject, List.of("no lock"), Target.withinNanos(0.5));
        }
        threads("get, once set", "Memoized.get", 1, "Lazy", List.of("Suppliers.memoize"), times(1));
    }

    private void handoffs() {
        table("threads", "Threads (operations/µs)");
        row("ping-pong, 2 threads", once("Handoffs.pingPong"), "Parker", List.of("Semaphore"), times(1));
        for (String barrier : List.of("Barrier", "Barrier.spinning")) {
            row("rounds, 2 threads", once("Handoffs.rounds"), barrier, List.of("CyclicBarrier"), times(2));
        }
        List<String> byHand = List.of("start and join");
        row("8 platform threads", once("Handoffs.platformTasks"), "Scope", byHand, Target.NONE);
        row("10,000 virtual threads", once("Handoffs.virtualTasks10k"), "Scope", byHand, Target.NONE);
        row("100,000 virtual threads", once("Handoffs.virtualTasks100k"), "Scope", byHand, Target.NONE);
    }

    private void programs() {
        table("programs", "Whole programs (operations/µs)");
        List<String> jdk = List.of("ReentrantLock", "synchronized");
        for (int count : new int[] {few, many}) {
            threads("word index", "Words.index", count, "Mutex", jdk, Target.NONE);
            threads("transfers", "Bank.transfer", count, "Mutex", jdk, Target.NONE);
        }
        row("bounded queue, 4 threads", once("BoundedQueue.transfer"), "ReentrantParkingLock", REENTRANT, times(1));
        for (String mix : List.of("1024", "16")) {
            String load = "cache, 1 put in " + mix;
            threads(load, "SkewedMap.onePutIn" + mix, few, "RwLock", JDK_READ_LOCKS, Target.NONE);
            threads(
                    load + " (lock-free peer)",
                    "SkewedMap.onePutIn" + mix,
                    few,
                    "RwLock",
                    List.of("ConcurrentHashMap"),
                    Target.NONE);
        }
    }

    private void diagnostics() {
        table("diagnostics", "With diagnostics on (tight, 1 thread, operations/µs)");
        Source checked = new Throughput("Exclusive.tight", 1, "-Dlatchkey.checks=true");
        row("checks", checked, "ParkingLock", List.of(), Target.NONE);
        row("checks", checked, "Mutex.peaceful", List.of(), Target.NONE);
        row(
                "lock order",
                new Throughput("Exclusive.tight", 1, "-Dlatchkey.lockOrder=warn"),
                "ParkingLock",
                List.of(),
                Target.NONE);
    }

    private void waitingRows(String lock, List<String> peers) {
        row("wait against a relocker, p99 µs", new Probe("occasionalWait"), lock, peers, atMost(2_000));
        row("wake-up, p99.9 µs", new Probe("wakeUp"), lock, peers, atMostTimes(2));
        row("CPU while blocked, %", new Probe("blockedCpu"), lock, List.of(), atMost(1));
        row("cost per waiter, 1,000 over 100", new Probe("waiterScaling"), lock, peers, atMost(2));
    }

    private void allocationRows(String benchmark, String subject) {
        row("allocation, B", new Allocation(benchmark, true), subject, List.of(), atMost(0));
        row("allocation without escape analysis, B", new Allocation(benchmark, false), subject, List.of(), atMost(32));
    }

    private void sizeRow(String subject, List<String> peers, int bytes) {
        row("size after contention, B", new Probe("size"), subject, peers, atMost(bytes));
    }

    private void table(String name, String title) {
        tables.add(new Table(name, title, new ArrayList<>()));
    }

    /** A benchmark that starts its own threads. */
    private static Source once(String benchmark) {
        return new Throughput(benchmark, 1, "");
    }

    private void threads(String load, String benchmark, int count, String subject, List<String> peers, Target target) {
        String text = load + ", " + count + (count == 1 ? " thread" : " threads");
        row(text, new Throughput(benchmark, count, ""), subject, peers, target);
    }

    private void row(String load, Source source, String subject, List<String> peers, Target target) {
        tables.get(tables.size() - 1).rows().add(new Row(load, source, subject, peers, target));
    }
}
