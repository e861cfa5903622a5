package dev.latchkey.stress.soak;

import dev.latchkey.diagnostics.Deadlocks;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.TicketLock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.LongAdder;

/** Runs every family at once: {@code Soak <seconds>}. It exits with 1 on a broken invariant or a stuck thread. */
public final class Soak {
    private static final int THREADS_A_FAMILY = 4;
    private static final Duration STUCK_AFTER = Duration.ofSeconds(60);

    /** Thrown on purpose from inside critical sections. */
    @SuppressWarnings("serial")
    static final class Mishap extends RuntimeException {
        Mishap() {
            super(null, null, false, false);
        }
    }

    /** A set of locks, and random operations on them. */
    interface Family {
        void step(Random random) throws InterruptedException;

        /** Runs once every thread has stopped. */
        void audit() throws InterruptedException;
    }

    private Soak() {}

    public static void main(String[] args) throws Exception {
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> fail(thread.getName(), thrown));
        Map<String, Family> families = new TreeMap<>(Map.of(
                "parking",
                        new Exclusives(List.of(
                                new ParkingLock(),
                                new ParkingLock(true),
                                ParkingLock.padded(),
                                new ReentrantParkingLock(),
                                new ReentrantParkingLock(true))),
                "spinning",
                        new Exclusives(List.of(new SpinLock(), new TicketLock(), new McsLock(), new BargingMcsLock())),
                "read-write", new ReadWrites(),
                "cells", new Cells()));
        long end = Deadline.after(Duration.ofSeconds(Long.parseLong(args[0])));
        Map<String, LongAdder> steps = new TreeMap<>();
        List<Thread> workers = new ArrayList<>();
        families.forEach((name, family) -> {
            LongAdder count = steps.computeIfAbsent(name, absent -> new LongAdder());
            for (int i = 0; i < THREADS_A_FAMILY; i++) {
                Thread worker = factory(i).newThread(() -> work(family, end, count));
                worker.setName(name + "-" + i);
                workers.add(worker);
            }
        });
        workers.forEach(Thread::start);

        Random random = new Random();
        while (!Deadline.hasPassed(end)) {
            Thread.sleep(2);
            // One worker of each family is spared, so that an interrupt cannot make up for a wake-up that it lost.
            int victim = random.nextInt(workers.size());
            if (victim % THREADS_A_FAMILY != 0) {
                workers.get(victim).interrupt();
            }
            require(Deadlocks.find().isEmpty(), "a deadlock was reported");
        }
        for (Thread worker : workers) {
            worker.join(STUCK_AFTER.toMillis());
            require(!worker.isAlive(), worker.getName() + " is stuck at " + List.of(worker.getStackTrace()));
        }
        for (Family family : families.values()) {
            family.audit();
        }
        System.out.println("Survived " + steps + " steps");
    }

    /** The last worker of each family is a virtual thread, where there are any. */
    private static ThreadFactory factory(int worker) {
        try {
            Object builder = Thread.class
                    .getMethod(worker == THREADS_A_FAMILY - 1 ? "ofVirtual" : "ofPlatform")
                    .invoke(null);
            return (ThreadFactory) Class.forName("java.lang.Thread$Builder")
                    .getMethod("factory")
                    .invoke(builder);
        } catch (ReflectiveOperationException beforeJdk21) {
            return Thread::new;
        }
    }

    private static void work(Family family, long end, LongAdder count) {
        Random random = new Random();
        while (!Deadline.hasPassed(end)) {
            try {
                family.step(random);
            } catch (InterruptedException | Mishap expected) {
                // The audit shows whether it did any harm.
            }
            count.increment();
            if (random.nextInt(64) == 0) {
                Scheduler.yieldProcessor(); // Virtual threads are not preempted.
            }
        }
    }

    static Duration shortTimeout(Random random) {
        return Duration.ofNanos(random.nextInt(200_000) - 10_000);
    }

    /** Now and then holds on for long enough to make others park, or throws. */
    static void misbehave(Random random) {
        int dice = random.nextInt(200);
        if (dice < 2) {
            Scheduler.nap(random.nextInt(1_000_000));
        } else if (dice < 6) {
            throw new Mishap();
        }
    }

    static void require(boolean condition, String otherwise) {
        if (!condition) {
            fail(Thread.currentThread().getName(), new AssertionError(otherwise));
        }
    }

    @SuppressWarnings("SystemExitOutsideMain") // Other workers may be stuck.
    private static void fail(String where, Throwable thrown) {
        System.err.println("Failed in " + where);
        thrown.printStackTrace();
        System.exit(1);
    }
}
