package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.diagnostics.Contention.Profile;
import dev.latchkey.diagnostics.Contention.Site;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Seeded programs with three call sites: a rare one with long holds, a common one with short holds, and one between.
 * The scheduler bends the planted shares, so each program also notes when each thread waited and held, and the truth is
 * worked out from that.
 */
@Tag("once")
@SuppressWarnings({"try", "WaitNotInLoop", "LockNotBeforeTry"})
class PlantedContentionTest extends ConcurrentTest {
    private static final String NAME = "planted";
    private static final int THREADS = 6;
    private static final List<String> SITES = List.of("rare", "between", "common");

    /** Over five standard errors of a share that is estimated from 1,500 samples. */
    private static final double TOLERANCE = 0.08;

    /** Shorter holds are sampled. */
    private static final long ALWAYS_COUNTED_NANOS = 1_000_000;

    /** Stands for a site from the end of a hold that may be sampled to the start of the next. */
    private static final String HAND_OVER = "hand-over";

    /** At that time the number of waiters changed, or the hold of a site began. */
    private record Change(long at, int waiters, String site) {}

    private interface Hold {
        void run(String site, int units) throws Exception;
    }

    private final Queue<Change> changes = new ConcurrentLinkedQueue<>();

    @ParameterizedTest
    @CsvSource({
        "MUTEX, 1000000, 60",
        "MUTEX, 10000, 6000",
        "REENTRANT, 10000, 6000",
        "FAIR, 10000, 6000",
        "KEY, 10000, 6000",
        "WRITERS, 10000, 6000",
    })
    void exclusiveHolds(Rivalry rivalry, long unitNanos, int holdsEach) throws Exception {
        Callable<AutoCloseable> take = rivalry.on(NAME).holder();
        check(holdsEach, (site, units) -> hold(site, take, units * unitNanos));
    }

    /** One reader at a time, so that the one which lets a writer in is known. */
    @Test
    void readsAmongWrites() throws Exception {
        ParkingReadWriteLock lock = new ParkingReadWriteLock().named(NAME);
        Lock oneReader = new ParkingLock();
        check(300, (site, units) -> {
            if (site.equals("rare")) {
                try (AutoCloseable alone = Rivalry.taking(oneReader).call()) {
                    hold(site, Rivalry.taking(lock.readLock()), units * 300_000L);
                }
            } else {
                hold(site, Rivalry.taking(lock.writeLock()), units * 300_000L);
            }
        });
    }

    /** Each holder signals another as it begins, which then waits for the lock until the holder awaits. */
    @Test
    void holdsBetweenAwaits() throws Exception {
        ReentrantParkingLock lock = new ReentrantParkingLock().named(NAME);
        Condition turn = lock.newCondition();
        int[] threadsLeft = {THREADS};
        try (Profile profile = Contention.start()) {
            inParallel(THREADS, worker -> {
                wait(Rivalry.taking(lock));
                visit(worker, 200, (site, units) -> {
                    changes.add(new Change(System.nanoTime(), lock.hasWaiters(turn) ? 1 : 0, site));
                    turn.signal();
                    work(units * 300_000L);
                    if (threadsLeft[0] == THREADS) {
                        turn.await();
                        changes.add(new Change(System.nanoTime(), -1, null));
                    }
                });
                threadsLeft[0]--;
                changes.add(new Change(System.nanoTime(), lock.getWaitQueueLength(turn), "none"));
                turn.signalAll();
                lock.unlock();
            });
            compare(profile);
        }
    }

    private void check(int holdsEach, Hold hold) throws Exception {
        try (Profile profile = Contention.start()) {
            inParallel(THREADS, worker -> visit(worker, holdsEach, hold));
            compare(profile);
        }
    }

    /** The sites get 60%, 28% and 12% of the time for which the lock is held. */
    private static void visit(int seed, int holds, Hold hold) throws Exception {
        Random random = new Random(seed);
        for (int i = 0; i < holds; i++) {
            int draw = random.nextInt(100);
            if (draw < 15) {
                rare(hold);
            } else if (draw < 43) {
                between(hold);
            } else {
                common(hold);
            }
        }
    }

    private static void rare(Hold hold) throws Exception {
        hold.run("rare", 20);
    }

    private static void between(Hold hold) throws Exception {
        hold.run("between", 5);
    }

    private static void common(Hold hold) throws Exception {
        hold.run("common", 1);
    }

    private AutoCloseable wait(Callable<AutoCloseable> take) throws Exception {
        long asked = System.nanoTime();
        AutoCloseable held = take.call();
        changes.add(new Change(asked, 1, null));
        changes.add(new Change(System.nanoTime(), -1, null));
        return held;
    }

    private void hold(String site, Callable<AutoCloseable> take, long nanos) throws Exception {
        try (AutoCloseable held = wait(take)) {
            changes.add(new Change(System.nanoTime(), 0, site));
            work(nanos);
        }
    }

    private void work(long nanos) {
        for (long end = System.nanoTime() + nanos; System.nanoTime() - end < 0; ) {
            Thread.onSpinWait();
        }
        if (nanos < ALWAYS_COUNTED_NANOS) {
            changes.add(new Change(System.nanoTime(), 0, HAND_OVER));
        }
    }

    /**
     * The profile gives a hand-over to the hold before it, or where chance decided about that one, to the hold after.
     * The test cannot see which, so a share has to lie between the two.
     */
    private void compare(Profile profile) {
        Map<String, Long> truth = truth(false);
        Map<String, Long> shifted = truth(true);
        ToDoubleFunction<String> least = site -> Math.min(share(truth, site), share(shifted, site));
        ToDoubleFunction<String> most = site -> Math.max(share(truth, site), share(shifted, site));
        Map<String, Long> charged = new TreeMap<>();
        for (Site site : profile.sites()) {
            if (site.lockName().equals(Optional.of(NAME))) {
                site.stack().stream()
                        .map(StackTraceElement::getMethodName)
                        .filter(SITES::contains)
                        .forEach(method ->
                                charged.merge(method, site.waitCaused().toNanos(), Long::sum));
            }
        }
        String both = "the truth is " + truth + " (with short holds' hand-overs moved to the next, " + shifted
                + "), and the profile has " + charged;
        System.out.println(both);
        for (String site : SITES) {
            assertThat(share(charged, site))
                    .as(both)
                    .isBetween(least.applyAsDouble(site) - TOLERANCE, most.applyAsDouble(site) + TOLERANCE);
            for (String lesser : SITES) {
                if (least.applyAsDouble(site) > most.applyAsDouble(lesser) + TOLERANCE) {
                    assertThat(share(charged, site)).as(both).isGreaterThan(share(charged, lesser));
                }
            }
        }
        assertThat((double) sum(charged) / sum(truth)).as(both).isBetween(0.75, 1.25);
    }

    /** A site is charged the time that all waited during its holds, and in the hand-overs after or before them. */
    private Map<String, Long> truth(boolean handOversGoToTheNext) {
        List<Change> inOrder = new ArrayList<>(changes);
        inOrder.sort(Comparator.comparingLong(Change::at));
        Map<String, Long> caused = new TreeMap<>();
        String site = "none";
        int waiters = 0;
        long last = 0;
        for (Change change : inOrder) {
            caused.merge(site, waiters * (change.at() - last), Long::sum);
            last = change.at();
            waiters += change.waiters();
            if (change.site() != null && (handOversGoToTheNext || !change.site().equals(HAND_OVER))) {
                site = change.site();
                caused.merge(site, caused.getOrDefault(HAND_OVER, 0L), Long::sum);
                caused.remove(HAND_OVER);
            }
        }
        caused.remove("none");
        caused.remove(HAND_OVER);
        return caused;
    }

    private static long sum(Map<String, Long> nanos) {
        return nanos.values().stream().mapToLong(each -> each).sum();
    }

    private static double share(Map<String, Long> nanos, String site) {
        return (double) nanos.getOrDefault(site, 0L) / sum(nanos);
    }
}
