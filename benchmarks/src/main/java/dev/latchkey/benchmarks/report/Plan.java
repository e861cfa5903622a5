package dev.latchkey.benchmarks.report;

import static dev.latchkey.benchmarks.report.Target.atLeast;
import static dev.latchkey.benchmarks.report.Target.atMost;
import static dev.latchkey.benchmarks.report.Target.atMostTimes;
import static dev.latchkey.benchmarks.report.Target.everyRound;
import static dev.latchkey.benchmarks.report.Target.times;

import dev.latchkey.benchmarks.report.Source.Allocation;
import dev.latchkey.benchmarks.report.Source.Paired;
import dev.latchkey.benchmarks.report.Source.Probe;
import dev.latchkey.benchmarks.report.Source.Throughput;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What is compared with what, and the targets. */
final class Plan {
    record Table(String name, String title, List<Goal> goals, List<Row> rows) {
        /** Whether its rows are those of other tables, of which it shows only the mean and the worst. */
        boolean isSummary() {
            return name.equals(OVERALL);
        }

        boolean isPaired() {
            return !isSummary() && rows.get(0).source() instanceof Paired;
        }
    }

    /** What the geometric mean of a subject's rows, and the worst of them, should reach. Zero is no target. */
    record Goal(String subject, double mean, double worst) {}

    /** The one probe whose figure is better when larger. */
    static final Source LEAST_SHARE = new Probe("leastShare");

    private static final String OVERALL = "overall";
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
        programs();
        readWrite();
        mixes();
        overall();
        subclass();
        handoffs();
        watched();
        profiled();
        everyday();
        values();
        others();
        oneThread();
        parkingProperties();
        readWriteProperties();
        spinningProperties();
        padding();
        diagnostics();
    }

    List<Table> tables() {
        return List.copyOf(tables);
    }

    private void programs() {
        table(
                "programs",
                "Exclusive locks in whole programs",
                new Goal("Mutex", 1.1, 0.55),
                new Goal("ReentrantParkingLock", 1.35, 0.75));
        exclusiveLoads("idle", 1, few, many);
        table("busy", "The same on a busy machine", new Goal("Mutex", 0, 0), new Goal("ReentrantParkingLock", 0, 0));
        exclusiveLoads("busy", few, many);
        table("services", "Parts of services", new Goal("Mutex", 0, 0), new Goal("ReentrantParkingLock", 0, 0));
        for (String load : List.of("LRU cache", "object pool", "log buffer")) {
            exclusiveRows(load, "idle", few, many);
        }
        paired("working", 1_000, "virtual", "Mutex", JDK_LOCKS, Target.NONE);
        for (String queue : List.of("ArrayBlockingQueue", "LinkedBlockingQueue", "LinkedBlockingDeque")) {
            paired(queue, 2 * few, "idle", "ReentrantParkingLock", REENTRANT, times(0.9));
        }
        for (String subject : List.of("Mutex", "ReentrantParkingLock")) {
            paired("yielding holder", 10_000, "virtual", subject, REENTRANT, times(0.8));
        }
    }

    /** One mean over every row of the tables so far. */
    private void overall() {
        List<Row> rows = tables.stream().flatMap(table -> table.rows().stream()).toList();
        List<Goal> goals = Stream.of("Mutex", "ReentrantParkingLock", "RwLock", "ParkingReadWriteLock")
                .map(subject -> new Goal(subject, 0, 0))
                .toList();
        tables.add(new Table(OVERALL, "All loads", goals, rows));
    }

    private void subclass() {
        table("subclass", "From a subclass of Thread, against the same from a plain one");
        for (String subject : List.of("Mutex", "ReentrantParkingLock")) {
            for (String load : List.of("tight", "word index")) {
                paired(load, 1, "idle", subject + "@subclass", List.of(subject), times(0.9));
            }
        }
        paired("reads", 1, "idle", "RwLock@subclass", List.of("RwLock"), times(0.9));
    }

    private void exclusiveLoads(String setting, int... counts) {
        for (String load : List.of("tight", "working", "heavy", "word index", "transfers")) {
            boolean needsRivals = load.equals("working") || load.equals("heavy");
            exclusiveRows(
                    load,
                    setting,
                    IntStream.of(counts)
                            .filter(count -> count > 1 || !needsRivals)
                            .toArray());
        }
        exclusiveRows("poll", setting, few, 2 * few);
        if (setting.equals("idle")) {
            // On a busy machine one round can be hundreds of times as fast as another.
            exclusiveRows("reply", setting, 2);
        }
    }

    private void exclusiveRows(String load, String setting, int... counts) {
        for (int count : counts) {
            paired(load, count, setting, "Mutex", JDK_LOCKS, Target.NONE);
            paired(load, count, setting, "ReentrantParkingLock", REENTRANT, Target.NONE);
        }
    }

    private void watched() {
        table("watched", "Named, metered or padded, against a fresh lock");
        for (String subject : List.of("Mutex", "ReentrantParkingLock")) {
            paired("tight", 1, "idle", subject + ".named", List.of(subject), times(0.95));
            paired("tight", 1, "idle", subject + "@metered", List.of(subject), times(0.95));
        }
        paired("tight", 1, "idle", "Mutex.padded", List.of("Mutex"), times(0.95));
        for (int count : new int[] {1, few, many}) {
            paired("word index", count, "idle", "Mutex.padded", List.of("Mutex"), times(count == 1 ? 0.95 : 1));
        }
        for (String load : List.of("tight", "working", "word index")) {
            paired(load, many, "idle", "Mutex@metered", List.of("Mutex"), Target.NONE);
        }
    }

    private void profiled() {
        table("profiled", "While a contention profile runs, against the same without");
        for (String subject : List.of("Mutex", "ReentrantParkingLock")) {
            profiledRows(subject, "tight", 1, few, many);
            profiledRows(subject, "working", many);
            profiledRows(subject, "word index", many);
        }
        profiledRows("Mutex", "heavy", many);
        profiledRows("Mutex", "object pool", many);
        profiledRows("ReentrantParkingLock.fair", "tight", many);
        profiledRows("ReentrantParkingLock", "ArrayBlockingQueue", 2 * few);
        profiledRows("RwLock", "reads", 1);
        profiledRows("RwLock", "cache, 1 put in 16", few, many);
        profiledRows("KeyedLock", "10,000 keys", many);
    }

    private void profiledRows(String subject, String load, int... counts) {
        for (int count : counts) {
            paired(load, count, "idle", subject + "@profiled", List.of(subject), times(count == 1 ? 0.98 : 0.9));
        }
    }

    private void everyday() {
        table("everyday", "Keys and sets of locks");
        for (int count : new int[] {1, few}) {
            paired("10,000 keys", count, "idle", "KeyedLock", List.of("counted locks"), times(1.5));
            paired("10,000 keys", count, "idle", "KeyedLock", List.of("Striped"), Target.NONE);
            paired("transfers", count, "idle", "Mutex.lockAll", List.of("Mutex"), times(0.7));
        }
    }

    private void values() {
        table("values", "Values by key, and across asynchronous calls");
        List<String> guava = List.of("ExecutionSequencer");
        for (int count : new int[] {1, few}) {
            paired("10,000 values", count, "idle", "KeyedMutex", List.of("map of locks"), times(1));
            paired("sections, 32 at a time", count, "idle", "AsyncMutex", guava, times(1.5));
            paired("sections, one at a time", count, "idle", "AsyncMutex", guava, times(1.5));
            paired("sections, one at a time", count, "idle", "AsyncMutex", List.of("kotlinx Mutex"), Target.NONE);
        }
        paired("4 values", many, "idle", "KeyedMutex", List.of("map of locks"), Target.NONE);
    }

    private void others() {
        table("others", "The other locks");
        paired("tight", 1, "idle", "ParkingLock", JDK_LOCKS, times(1.4));
        paired("tight", few, "idle", "ParkingLock", JDK_LOCKS, times(1.5));
        paired("tight", many, "idle", "ParkingLock", JDK_LOCKS, times(1.3));
        paired("tight", 1, "idle", "SpinLock", REENTRANT, times(1.5));
        paired("tight", 1, "idle", "SpinLock", List.of("ParkingLock"), Target.NONE);
        for (int count : new int[] {few, many}) {
            for (String lock : List.of("SpinLock", "BargingMcsLock", "TicketLock", "McsLock")) {
                paired("tight", count, "idle", lock, List.of("ParkingLock"), Target.NONE);
            }
            for (String lock : List.of("TicketLock", "McsLock")) {
                paired("tight", count, "idle", lock, List.of("ReentrantLock.fair"), times(count == few ? 2 : 1));
            }
            paired("tight", count, "idle", "ReentrantParkingLock.fair", List.of("ReentrantLock.fair"), Target.NONE);
        }
        paired("tight", many, "idle", "TicketLock/SPIN", List.of("TicketLock"), Target.NONE);
        for (int count : new int[] {1, few}) {
            paired("reads", count, "idle", "RwLock.optimistic", List.of("StampedLock.optimistic"), times(0.9));
        }
        paired("reads", few, "idle", "SpinReadWriteLock", List.of("ParkingReadWriteLock"), Target.NONE);
    }

    private void oneThread() {
        table("one-thread", "One thread (operations/µs)");
        for (String face : List.of("guard", "lambda", "guard.mixed", "lambda.mixed")) {
            threads("tight", "Exclusive.tight", 1, "Mutex." + face, JDK_LOCKS, times(1.25));
        }
        threads("tight", "Exclusive.tight", 1, "TryLock", REENTRANT, times(1.5));
        threads("tight", "Exclusive.tight", 1, "OptionLock", REENTRANT, times(1.5));
        for (String subject : List.of("Mutex.peaceful", "Mutex.peaceful.mixed")) {
            threads("tight", "Exclusive.tight", 1, subject, List.of("no lock"), Target.withinNanos(0.5));
        }
        threads("get, once set", "Memoized.get", 1, "Lazy", List.of("Suppliers.memoize"), times(1));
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
        row("allocation, B", new Allocation("Exclusive.tight", true), "Mutex.nested", List.of(), atMost(0));
        for (String subject : List.of("Mutex", "ReentrantParkingLock")) {
            row("classes loaded by the first lock", new Probe("firstLockClasses"), subject, List.of(), atMost(50));
        }
        row(
                "CPU of 100,000 virtual threads blocked on a lock each, % of a core",
                new Probe("virtualIdleCpu"), "ReentrantParkingLock", REENTRANT, atMost(1));
        sizeRow("ParkingLock", REENTRANT, 32);
        sizeRow("ReentrantParkingLock", REENTRANT, 48);
        sizeRow("Mutex", List.of(), 32);
    }

    private void readWrite() {
        table(
                "read-write",
                "Read-write locks in whole programs",
                new Goal("RwLock", 1.5, 0.7),
                new Goal("ParkingReadWriteLock", 3.2, 1));
        for (String load : List.of("reads", "writes", "cache, 1 put in 1,024", "cache, 1 put in 16")) {
            for (int count : load.equals("writes") ? new int[] {1, few} : new int[] {1, few, many}) {
                Target target = load.equals("reads") && count != many ? times(count == 1 ? 0.9 : 3.5) : Target.NONE;
                paired(load, count, "idle", "RwLock", JDK_READ_LOCKS, target);
                paired(load, count, "idle", "ParkingReadWriteLock", List.of("ReentrantReadWriteLock"), Target.NONE);
            }
        }
    }

    private void mixes() {
        table("mixes", "Tight mixes of reads and writes");
        mixRows("1 write in 128", few, times(1.5));
        mixRows("1 write in 8", few, times(1));
        mixRows("1 write in 8", many, times(1));
    }

    private void mixRows(String load, int count, Target target) {
        paired(load, count, "idle", "RwLock", JDK_READ_LOCKS, target);
        paired(load, count, "idle", "ParkingReadWriteLock", List.of("ReentrantReadWriteLock"), Target.NONE);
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

    private void spinningProperties() {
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

    private void padding() {
        table("padding", "Padding (operations/µs)");
        threads("a counter each", "Neighbours.ownCounter", few, "PaddedLong", List.of("AtomicLongArray"), times(3));
        for (String lock : List.of("SpinLock", "ParkingLock")) {
            threads("a lock each in an array", "Neighbours.ownLock", few, lock + ".padded", List.of(lock), Target.NONE);
        }
    }

    private void handoffs() {
        table("threads", "Threads that wait for each other");
        for (String setting : List.of("idle", "busy")) {
            boolean busy = setting.equals("busy");
            paired(
                    "condition ping-pong",
                    2,
                    setting,
                    "ReentrantParkingLock",
                    REENTRANT,
                    busy ? everyRound(0.9) : Target.NONE);
            paired("token ping-pong", 2, setting, "Parker", List.of("Semaphore"), busy ? everyRound(0.9) : times(1));
            paired(
                    "barrier rounds",
                    few,
                    setting,
                    "Barrier",
                    List.of("CyclicBarrier"),
                    busy ? everyRound(0.9) : times(2));
        }
        paired("barrier rounds", few, "idle", "Barrier.spinning", List.of("CyclicBarrier"), times(2));
        paired("8 platform tasks", 1, "idle", "Scope", List.of("by hand"), Target.NONE);
        paired("10,000 virtual tasks", 1, "idle", "Scope", List.of("by hand"), times(0.8));
        paired("100,000 virtual tasks", 1, "idle", "Scope", List.of("by hand"), times(0.8));
    }

    private void diagnostics() {
        table("diagnostics", "With diagnostics on (tight, 1 thread, operations/µs)");
        Source checked = new Throughput("Exclusive.tight", 1, "-Dlatchkey.checks=true");
        row("checks", checked, "ParkingLock", List.of(), Target.NONE);
        row("checks", checked, "Mutex.peaceful", List.of(), Target.NONE);
        row(
                "holders tracked",
                new Throughput("Exclusive.tight", 1, "-Dlatchkey.trackHolders=true"),
                "ParkingLock",
                List.of(),
                Target.NONE);
        row(
                "lock order",
                new Throughput("Exclusive.tight", 1, "-Dlatchkey.lockOrder=warn"),
                "ParkingLock",
                List.of(),
                Target.NONE);
    }

    private void waitingRows(String lock, List<String> peers) {
        row("wait against a relocker, p99 µs", new Probe("occasionalWait"), lock, peers, atMost(2_000));
        row("first wake-ups, p99.9 µs", new Probe("firstWakeUps"), lock, peers, Target.NONE);
        row("wake-up, p99.9 µs", new Probe("wakeUp"), lock, peers, atMostTimes(2));
        row("CPU while blocked, %", new Probe("blockedCpu"), lock, List.of(), atMost(1));
        row("cost per waiter, 1,000 over 100", new Probe("waiterScaling"), lock, peers, atMost(2));
    }

    private void allocationRows(String benchmark, String subject) {
        row("allocation, B", new Allocation(benchmark, true), subject, List.of(), atMost(0));
        row("allocation without escape analysis, B", new Allocation(benchmark, false), subject, List.of(), atMost(32));
    }

    private void sizeRow(String subject, List<String> peers, int bytes) {
        row("size when new, B", new Probe("sizeWhenNew"), subject, peers, atMost(bytes));
        row("size after contention, B", new Probe("size"), subject, peers, atMost(bytes + 128));
    }

    private void table(String name, String title, Goal... goals) {
        tables.add(new Table(name, title, List.of(goals), new ArrayList<>()));
    }

    private void paired(String load, int count, String setting, String subject, List<String> peers, Target target) {
        String threads = load.endsWith("tasks")
                ? ""
                : String.format(
                        Locale.ROOT,
                        ", %,d%s thread%s",
                        count,
                        setting.equals("virtual") ? " virtual" : "",
                        count == 1 ? "" : "s");
        Source source = new Paired(tables.get(tables.size() - 1).name(), load, count, setting);
        row(load + threads + (setting.equals("busy") ? ", busy" : ""), source, subject, peers, target);
    }

    private void threads(String load, String benchmark, int count, String subject, List<String> peers, Target target) {
        String text = load + ", " + count + (count == 1 ? " thread" : " threads");
        row(text, new Throughput(benchmark, count, ""), subject, peers, target);
    }

    private void row(String load, Source source, String subject, List<String> peers, Target target) {
        tables.get(tables.size() - 1).rows().add(new Row(load, source, subject, peers, target));
    }
}
