package dev.latchkey.internal.queue;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.Pools;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.Observer;
import dev.latchkey.internal.observe.Regions;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Loads the engine when a thread first has to wait, so that a program whose locks are never contended does not. */
public final class Engine {
    private static volatile boolean prepared;

    private Engine() {}

    /** Call this before making a queue or a waiter. It initializes the classes that waits and releases use. */
    public static void prepare() {
        if (prepared) {
            return;
        }
        ThreadIds.prepareForAnyThread(); // First, since an initializer below may ask for an id.
        LateClasses.initialize(
                lookup(),
                WaitQueue.class,
                Scheduler.class,
                Deadline.class,
                Interrupts.class,
                Pools.class,
                Throwables.class,
                Regions.class,
                Mode.class,
                Observer.class,
                Standing.class,
                Spinner.class,
                Reservation.class,
                Fairness.Activity.class,
                Fairness.Verdict.class,
                Watchdog.class,
                Watchdog.Need.class,
                LockSupport.class,
                ForkJoinWorkerThread.class,
                Math.class,
                ThreadLocalRandom.class,
                Predicate.class);
        prepared = true;
    }
}
