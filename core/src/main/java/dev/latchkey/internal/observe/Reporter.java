package dev.latchkey.internal.observe;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Daemons;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.Settings;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The daemon thread on which listeners and the slow-wait log run, so that neither runs under a lock. */
public final class Reporter {
    /*
     * A wait that ends pushes itself onto a stack, which needs no allocation and no unpark. The thread polls, and takes
     * the whole stack at once.
     *
     * The thread ends when idle, and only a thread that holds no new lock can afford to start another. So it stays for
     * as long as any wait is under way. A wait marks itself and then reads "running"; the thread clears "running" and
     * then looks for marks, and after that for reports. So one of the two sees the other.
     */

    /** Some 800,000 waits a second fit, which is more than a large machine can park and wake. */
    private static final int CAPACITY = 8_192;

    private static final long BUSY_POLL_NANOS = 10_000_000;
    private static final long QUIET_POLL_NANOS = 40_000_000;

    /** Bounded, since the caller may hold a lock that a listener waits for. */
    private static final long FLUSH_NANOS = 1_000_000_000;

    /** A second. */
    private static final int QUIET_POLLS_BEFORE_ENDING = 25;

    private static final AtomicReference<@Nullable QueuedWait> NEWEST = new AtomicReference<>();
    private static final AtomicBoolean RUNNING = new AtomicBoolean();

    /** Replaced under the class's monitor, and never changed. */
    private static volatile Listener[] listeners = {};

    /** Rises before and after each batch of reports, so it is odd during one. Only the running thread writes it. */
    private static volatile long batchEdges;

    private static volatile @Nullable Thread thread;

    static {
        // Links the calls now, since linking allocates.
        NEWEST.compareAndSet(null, null);
        RUNNING.compareAndSet(false, false);
    }

    private Reporter() {}

    public static synchronized void subscribe(Listener listener) {
        listeners = Stream.concat(Stream.of(listeners), Stream.of(listener)).toArray(Listener[]::new);
        startIfWanted(); // For the waits that have begun already.
    }

    /**
     * Gives the listener a moment to hear of the waits that have ended, unless the caller cannot wait, and then drops
     * it.
     */
    public static void unsubscribe(Listener listener) {
        long deadline = Deadline.after(Thread.currentThread() == thread || Regions.isInside() ? 0 : FLUSH_NANOS);
        long enough = batchEdges + 3; // A whole batch has begun and ended by then.
        while (Arrays.asList(listeners).contains(listener)
                && (NEWEST.get() != null || batchEdges % 2 == 1)
                && batchEdges < enough
                && !Deadline.hasPassed(deadline)) {
            Scheduler.nap(1_000_000);
        }
        remove(listener);
    }

    private static synchronized void remove(Listener listener) {
        listeners = Stream.of(listeners).filter(other -> other != listener).toArray(Listener[]::new);
    }

    private static boolean isWanted() {
        return Settings.SLOW_WAIT_NANOS > 0 || listeners.length > 0;
    }

    static void startIfWanted() {
        if (isWanted() && !RUNNING.get() && RUNNING.compareAndSet(false, true)) {
            try {
                Daemons.create("latchkey-waits", Reporter::run).start();
            } catch (VirtualMachineError | LinkageError | SecurityException cannotStart) {
                RUNNING.set(false); // That is no reason to fail the wait. The next one tries again.
            }
        }
    }

    static void offer(QueuedWait wait, boolean acquired) {
        Listener[] present = listeners;
        if (present.length == 0 || Thread.currentThread() == thread) {
            return;
        }
        wait.endedThread = Thread.currentThread();
        wait.endedAt = Scheduler.nanoTime();
        wait.acquired = acquired;
        for (QueuedWait newest = NEWEST.get();
                newest == null || newest.reportsPending < CAPACITY;
                newest = NEWEST.get()) {
            wait.earlierReport = newest;
            wait.reportsPending = newest == null ? 1 : newest.reportsPending + 1;
            if (NEWEST.compareAndSet(newest, wait)) {
                return;
            }
        }
        wait.endedThread = null;
        wait.earlierReport = null;
        for (Listener listener : present) {
            listener.dropped.incrementAndGet();
        }
    }

    private static void run() {
        SlowWaits slowWaits = null;
        do {
            thread = Thread.currentThread();
            try {
                slowWaits = slowWaits == null && Settings.SLOW_WAIT_NANOS > 0 ? new SlowWaits() : slowWaits;
                for (int quietPolls = 0; quietPolls < QUIET_POLLS_BEFORE_ENDING; quietPolls++) {
                    long edge = batchEdges | 1;
                    batchEdges = edge;
                    if (deliver()) {
                        quietPolls = 0;
                    }
                    batchEdges = edge + 1;
                    if (slowWaits != null && slowWaits.logSome()) {
                        quietPolls = 0;
                    }
                    Scheduler.nap(quietPolls == 0 ? BUSY_POLL_NANOS : QUIET_POLL_NANOS);
                }
            } finally {
                thread = null;
                RUNNING.set(false);
            }
        } while (hasWork() && RUNNING.compareAndSet(false, true));
    }

    private static boolean hasWork() {
        boolean waiting = isWanted() && WaitRegistry.anyUnderWay();
        VarHandle.acquireFence(); // A wait leaves the registry, by a plain store, after it has pushed its report.
        return waiting || NEWEST.get() != null;
    }

    private static boolean deliver() {
        Deque<QueuedWait> reports = new ArrayDeque<>();
        for (QueuedWait wait = NEWEST.getAndSet(null); wait != null; wait = wait.earlierReport) {
            reports.push(wait);
        }
        for (QueuedWait wait : reports) {
            Thread waiter = requireNonNull(wait.endedThread);
            wait.endedThread = null; // The lock's queue may refer to the wait for some time yet.
            wait.earlierReport = null;
            for (Listener listener : listeners) {
                if (wait.endedAt - listener.since >= 0) {
                    tell(listener, wait, waiter);
                }
            }
        }
        return !reports.isEmpty();
    }

    private static void tell(Listener listener, QueuedWait wait, Thread waiter) {
        try {
            listener.ended(wait, waiter, Math.max(wait.endedAt - wait.joinedAt(), 0), wait.acquired);
        } catch (Throwable t) {
            warn("dev.latchkey.waits", "A listener of Waits threw", t);
        }
        Thread.interrupted(); // One listener's interrupt is not the next one's.
    }

    static void warn(String logger, String message, @Nullable Throwable thrown) {
        try {
            System.getLogger(logger).log(System.Logger.Level.WARNING, message, thrown);
        } catch (Throwable fromAHandler) {
            // There is nowhere left to report it, and the other reports must go on.
        }
    }
}
