package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.observe.WaitRegistry;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.locks.Lock;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Puts real threads into seeded random holds and waits, and compares what is found with a model of who can ever go on.
 */
@Tag("once")
class RandomWaitGraphTest extends ConcurrentTest {
    private enum Way {
        READ,
        UPGRADE,
        WRITE
    }

    private record Claim(Agent agent, ParkingReadWriteLock lock, Way way) {
        @Override
        public String toString() {
            return agent.thread().getName() + " " + way + " " + System.identityHashCode(lock);
        }

        Lock view() {
            return way == Way.READ ? lock.readLock() : way == Way.WRITE ? lock.writeLock() : lock.upgradeLock();
        }

        boolean conflictsWith(Claim other) {
            return lock == other.lock
                    && agent != other.agent
                    && (way == Way.WRITE || other.way == Way.WRITE || (way == Way.UPGRADE && other.way == Way.UPGRADE));
        }
    }

    private final List<Claim> holds = new ArrayList<>();

    /** Oldest first. */
    private final List<Claim> waits = new ArrayList<>();

    @Test
    void findsACycleExactlyWhenSomeThreadCanNeverGoOn() {
        int deadlocks = 0;
        int seeds = 1_000;
        for (int seed = 0; seed < seeds; seed++) {
            arrange(new SplittableRandom(seed));
            List<Thread> stuck =
                    stuck().stream().map(wait -> wait.agent.thread()).toList();
            List<Thread> found = Deadlocks.find().stream()
                    .flatMap(cycle -> cycle.threads().stream())
                    .filter(thread -> waits.stream().anyMatch(wait -> wait.agent.thread() == thread))
                    .toList();
            assertThat(found.isEmpty())
                    .as("none found for seed %d, holds %s and waits %s", seed, holds, waits)
                    .isEqualTo(stuck.isEmpty());
            assertThat(stuck).as("seed %d", seed).containsAll(found);
            deadlocks += stuck.isEmpty() ? 0 : 1;
            stopAgents();
        }
        assertThat(deadlocks).isBetween(seeds / 20, seeds - seeds / 20);
    }

    private void arrange(SplittableRandom random) {
        holds.clear();
        waits.clear();
        List<ParkingReadWriteLock> locks = Stream.generate(() -> new ParkingReadWriteLock(random.nextBoolean()))
                .limit(random.nextInt(2, 4))
                .toList();
        List<Agent> agents =
                Stream.generate(this::agent).limit(random.nextInt(3, 7)).toList();
        Function<Agent, Claim> claims = agent -> new Claim(
                agent, locks.get(random.nextInt(locks.size())), Way.values()[Math.max(random.nextInt(-1, 3), 0)]);
        for (int i = 0; i < agents.size() + 2; i++) {
            Claim claim = claims.apply(agents.get(random.nextInt(agents.size())));
            if (claim.agent.call(claim.view()::tryLock)) {
                holds.add(claim);
            }
        }
        Map<Claim, Agent.Pending<Void>> steps = new HashMap<>();
        for (Agent agent : agents) {
            Claim claim = claims.apply(agent);
            boolean refused = claim.way != Way.READ
                    && holds(agent, claim.lock, Way.READ)
                    && !holds(agent, claim.lock, Way.UPGRADE)
                    && !holds(agent, claim.lock, Way.WRITE);
            if (!refused) {
                steps.put(claim, agent.start(claim.view()::lockInterruptibly));
                waits.add(claim);
                settle(steps);
            }
        }
    }

    /** A new hold can admit a thread that was queued, and that one the next. */
    private void settle(Map<Claim, Agent.Pending<Void>> steps) {
        for (int before = -1; before != waits.size(); ) {
            before = waits.size();
            for (Claim wait : List.copyOf(waits)) {
                eventually(() -> steps.get(wait).isDone() || sleeps(wait.agent.thread()));
                if (steps.get(wait).isDone()) {
                    waits.remove(wait);
                    holds.add(wait);
                }
            }
        }
    }

    private static boolean sleeps(Thread thread) {
        return WaitRegistry.queued().stream().anyMatch(wait -> wait.thread() == thread && wait.isArmed())
                && Agent.isAsleep(thread);
    }

    private boolean holds(Agent agent, ParkingReadWriteLock lock, Way way) {
        return holds.contains(new Claim(agent, lock, way));
    }

    /** A thread that can go on releases everything in the end, which may let others go on. */
    private List<Claim> stuck() {
        List<Claim> stuck = new ArrayList<>(waits);
        for (int before = -1; before != stuck.size(); ) {
            before = stuck.size();
            List<Claim> still = List.copyOf(stuck);
            stuck.removeIf(wait -> !isHeldUp(wait, still));
        }
        return stuck;
    }

    private boolean isHeldUp(Claim wait, List<Claim> stuck) {
        List<Claim> kept = holds.stream()
                .filter(hold -> stuck.stream().anyMatch(other -> other.agent == hold.agent))
                .toList();
        if (kept.stream().anyMatch(wait::conflictsWith)) {
            return true;
        }
        boolean upgradeKept = kept.stream().anyMatch(hold -> hold.lock == wait.lock && hold.way == Way.UPGRADE);
        return !holds(wait.agent, wait.lock, Way.UPGRADE)
                && stuck.subList(0, stuck.indexOf(wait)).stream()
                        .anyMatch(older -> older.lock == wait.lock
                                && older.way == Way.WRITE
                                && (!upgradeKept || holds(older.agent, older.lock, Way.UPGRADE)));
    }
}
