package dev.latchkey.hostile;

import dev.latchkey.testing.Agent;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;

/** What a test can do to the library under an {@link Instrumenter}. The public methods are the woven code's hooks. */
public final class Faults {
    private static final Set<Thread> HELD_BACK = ConcurrentHashMap.newKeySet();
    private static final Set<Thread> UNWAKEABLE = ConcurrentHashMap.newKeySet();
    private static final Set<Thread> SLEEPERS = ConcurrentHashMap.newKeySet();
    /** A larger number of rounds is a time, or stands for no limit. */
    private static final int LONGEST_RUN_OF_LOOKS = 100;

    private static final Object GATE = new Object();
    private static final AtomicInteger FAILED_UNPARKS = new AtomicInteger();
    private static final ThreadLocal<Injection> INJECTION = new ThreadLocal<>();

    private static final AtomicInteger FAILED_THREADS = new AtomicInteger();
    private static final LongAdder STEPS = new LongAdder();

    private static volatile boolean threadsFail;
    private static volatile boolean counting;
    private static volatile Consumer<String> entryWatcher = site -> {};
    private static volatile LongUnaryOperator rechecks = nanos -> nanos;
    private static volatile int mostLooks = Integer.MAX_VALUE;
    private static volatile UnaryOperator<Instant> clock = now -> now;
    private static volatile LongUnaryOperator nanoClock = now -> now;

    private Faults() {}

    /** Keeps {@code thread} from returning from a park, whether it was woken or its time ran out. */
    static void holdBack(Thread thread) {
        HELD_BACK.add(thread);
    }

    static void failUnparksOf(Thread thread) {
        UNWAKEABLE.add(thread);
    }

    /** Undoes that, but does not unpark the thread. */
    static void allowUnparksOf(Thread thread) {
        UNWAKEABLE.remove(thread);
    }

    /** From now on, the library cannot start a thread of its own. */
    static void failNewThreads() {
        threadsFail = true;
    }

    static int failedThreads() {
        return FAILED_THREADS.get();
    }

    static void countSteps() {
        counting = true;
    }

    /** How often the library's methods have been entered since then. */
    static long steps() {
        return STEPS.sum();
    }

    /** Passes on how long each park may last before its waiter looks again. */
    static void watchRechecks(LongConsumer watcher) {
        rechecks = nanos -> {
            watcher.accept(nanos);
            return nanos;
        };
    }

    /** Passes on each method of the library's, as in {@code Scheduler.park}, on the thread that enters it. */
    static void watchEntries(Consumer<String> watcher) {
        entryWatcher = watcher;
    }

    static int failedUnparks() {
        return FAILED_UNPARKS.get();
    }

    /** Lets {@code thread} run and be woken again. */
    static void letGo(Thread thread) {
        allowUnparksOf(thread);
        synchronized (GATE) {
            HELD_BACK.remove(thread);
            GATE.notifyAll();
        }
        LockSupport.unpark(thread);
    }

    /** Makes waiters that would look again by themselves do so within 2 ms. It adds no recheck. */
    static void hastenRechecks() {
        rechecks = nanos -> nanos == Long.MAX_VALUE ? nanos : Math.min(nanos, 2_000_000);
    }

    /** From now on, only an unpark or a timeout ends a park, and no watchdog starts. */
    static void stopRechecks() {
        rechecks = nanos -> Long.MAX_VALUE;
        failNewThreads();
    }

    /** Drops the rechecks that are {@code nanos} or more away. */
    static void stopRechecksFrom(long nanos) {
        rechecks = wanted -> wanted < nanos ? wanted : Long.MAX_VALUE;
    }

    /**
     * Cuts each run of looks to two, which shows a first and a later one. A spin that ends by the clock is left alone.
     */
    static void shortenSpins() {
        mostLooks = 2;
    }

    static void setClock(UnaryOperator<Instant> reading) {
        clock = reading;
    }

    static void setNanoClock(LongUnaryOperator reading) {
        nanoClock = reading;
    }

    /** Starts {@code step}, and returns once it has come to a park, a nap or a yield of the library's. */
    static Agent.Pending<Void> startWaiting(Agent agent, Agent.Step step) {
        SLEEPERS.remove(agent.thread());
        Agent.Pending<Void> pending = agent.start(step);
        Fork.spinUntil(() -> SLEEPERS.contains(agent.thread()) || pending.isDone());
        if (pending.isDone()) {
            pending.get();
            throw new AssertionError("The step did not wait");
        }
        return pending;
    }

    static void inject(Injection injection) {
        INJECTION.set(injection);
    }

    static void stopInjecting() {
        INJECTION.remove();
    }

    private static void tell(Consumer<Injection> news) {
        Injection injection = INJECTION.get();
        if (injection != null) {
            news.accept(injection);
        }
    }

    public static void makingThread() {
        if (threadsFail) {
            FAILED_THREADS.incrementAndGet();
            throw new OutOfMemoryError("injected into a new thread");
        }
    }

    public static void entering(String site) {
        if (counting) {
            STEPS.increment();
        }
        entryWatcher.accept(site);
        tell(injection -> injection.stackPoint(site, 0));
    }

    public static void calling(String site) {
        tell(injection -> injection.stackPoint(site, 1));
    }

    public static void allocating(String site) {
        tell(injection -> injection.heapPoint(site));
    }

    public static void reserved() {
        tell(Injection::reserved);
    }

    public static void pausing() {
        tell(injection -> injection.waits(false));
    }

    public static void sleeping() {
        SLEEPERS.add(Thread.currentThread());
        tell(injection -> injection.waits(true));
    }

    public static int spinRounds(int wanted) {
        return wanted > LONGEST_RUN_OF_LOOKS ? wanted : Math.min(wanted, mostLooks);
    }

    public static long recheck(long nanos) {
        return rechecks.applyAsLong(nanos);
    }

    /** Stands in for the operating system, which ends such a park by the wall clock. Returns a date that has passed. */
    public static long parkingUntil(long epochMillis) {
        Fork.spinUntil(() -> now(Instant.now()).toEpochMilli() >= epochMillis);
        return 1;
    }

    public static void woken() {
        boolean interrupted = false;
        synchronized (GATE) { // A monitor, which leaves the thread's park permit alone.
            while (HELD_BACK.contains(Thread.currentThread())) {
                try {
                    GATE.wait();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    public static void unparking(Thread thread) {
        if (UNWAKEABLE.contains(thread)) {
            FAILED_UNPARKS.incrementAndGet();
            throw new OutOfMemoryError("injected into unpark");
        }
    }

    public static Instant now(Instant real) {
        return clock.apply(real);
    }

    public static long nanoTime(long real) {
        return nanoClock.applyAsLong(real);
    }
}
