package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.internal.readwrite.ReadPlaces;
import dev.latchkey.internal.readwrite.ReadPlaces.Place;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.List;
import java.util.concurrent.locks.Lock;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Random tries and unlocks by three threads, against a table of hold counts. */
class ReadWritePropertyTest extends ConcurrentTest {
    enum Move {
        TRY,
        SLOT_TRY,
        CROWDED_TRY,
        UNLOCK
    }

    record Step(int thread, int mode, Move move) {}

    @Provide
    Arbitrary<List<Step>> steps() {
        Arbitrary<Integer> oneOfThree = Arbitraries.of(0, 1, 2);
        return Combinators.combine(
                        oneOfThree,
                        oneOfThree,
                        Arbitraries.of(
                                Move.TRY, Move.SLOT_TRY, Move.CROWDED_TRY, Move.UNLOCK, Move.UNLOCK, Move.UNLOCK))
                .as(Step::new)
                .list()
                .ofSize(40);
    }

    private static final int READS = 0;
    private static final int WRITES = 1;
    private static final int UPGRADES = 2;

    @Property(tries = 150, seed = "20261220")
    void followsTheModel(@ForAll("steps") List<Step> steps) {
        ParkingReadWriteLock lock = new ParkingReadWriteLock();
        List<Lock> views = List.of(lock.readLock(), lock.writeLock(), lock.upgradeLock());
        List<Agent> agents = List.of(agent(), agent(), agent());
        int[][] holds = new int[3][3];
        try {
            for (Step step : steps) {
                Move move = step.move();
                int me = step.thread();
                int mode = step.mode();
                Agent agent = agents.get(me);
                Lock view = views.get(mode);
                if (move != Move.UNLOCK) {
                    boolean expected = allows(holds, me, mode);
                    assertThat(agent.call(() -> tryLock(lock, view, move))).isEqualTo(expected);
                    holds[me][mode] += expected ? 1 : 0;
                } else if (holds[me][mode] > 0) {
                    agent.run(view::unlock);
                    holds[me][mode]--;
                } else {
                    assertThatThrownBy(() -> agent.run(view::unlock)).isInstanceOf(IllegalMonitorStateException.class);
                }
                assertThat(lock.getReadLockCount()).isEqualTo(holds[me][READS] + others(holds, me, READS));
                assertThat(agent.call(() -> List.of(lock.getReadHoldCount(), lock.getWriteHoldCount())))
                        .containsExactly(holds[me][READS], holds[me][WRITES]);
            }
            for (int me = 0; me < 3; me++) {
                for (int i = 0; i < holds[me][READS]; i++) {
                    agents.get(me).run(lock.readLock()::unlock);
                }
            }
        } finally {
            stopAgents();
        }
    }

    private static boolean tryLock(ParkingReadWriteLock lock, Lock view, Move move) {
        boolean[] acquired = {false};
        Place place = move == Move.SLOT_TRY
                ? Place.SLOT
                : move == Move.CROWDED_TRY && view == lock.readLock() ? Place.CROWD : Place.SOLO;
        ReadPlaces.steer(lock.protocol(), place, () -> acquired[0] = view.tryLock());
        return acquired[0];
    }

    private static boolean allows(int[][] holds, int me, int mode) {
        boolean noOtherOwner = others(holds, me, WRITES) + others(holds, me, UPGRADES) == 0;
        boolean plainReader = holds[me][READS] > 0 && holds[me][WRITES] + holds[me][UPGRADES] == 0;
        return switch (mode) {
            case READS -> others(holds, me, WRITES) == 0;
            case WRITES -> noOtherOwner && others(holds, me, READS) == 0 && !plainReader;
            default -> noOtherOwner;
        };
    }

    private static int others(int[][] holds, int me, int mode) {
        return holds[(me + 1) % 3][mode] + holds[(me + 2) % 3][mode];
    }
}
