package dev.latchkey.stress.soak;

import dev.latchkey.Once;
import dev.latchkey.OptionLock;
import dev.latchkey.PoisonMutex;
import dev.latchkey.PoisonedException;
import dev.latchkey.TryLock;
import dev.latchkey.thread.Barrier;
import java.util.Random;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;

/** The locks that never wait, the cells, and the barrier. */
final class Cells implements Soak.Family {
    private final TryLock<Tally> tried = TryLock.of(new Tally());
    private final OptionLock<Tally> slot = OptionLock.of(new Tally());
    private final PoisonMutex<Tally> poisonable = PoisonMutex.of(new Tally());
    private final Barrier barrier = new Barrier(2);
    private final LongAdder leadersLessFollowers = new LongAdder();
    private volatile Once<Object> once = Once.empty();

    @Override
    public void step(Random random) throws InterruptedException {
        switch (random.nextInt(5)) {
            case 0 -> {
                try (var guard = tried.tryLock()) {
                    if (guard != null) {
                        guard.get().write(random);
                    }
                }
            }
            case 1 -> slot.spinTake(Soak.shortTimeout(random)).ifPresent(tally -> writeAndPutBack(tally, random));
            case 2 -> {
                try {
                    poisonable.run(tally -> tally.write(random));
                } catch (PoisonedException e) {
                    poisonable.recover(tally -> tally);
                }
            }
            case 3 -> {
                Once<Object> current = once;
                Object value = current.getOrInit(() -> {
                    Soak.misbehave(random);
                    return new Object();
                });
                Soak.require(current.await().equals(value), "a Once changed its value");
                once = Once.empty();
            }
            default -> meet(random);
        }
    }

    private void writeAndPutBack(Tally tally, Random random) {
        try {
            tally.write(random);
        } finally {
            Soak.require(slot.tryFill(tally).isSuccess(), "an empty OptionLock refused its one value");
        }
    }

    private void meet(Random random) throws InterruptedException {
        try {
            leadersLessFollowers.add(barrier.await(Soak.shortTimeout(random)) ? 1 : -1);
        } catch (TimeoutException withdrawn) {
            // Counts for neither.
        }
    }

    @Override
    public void audit() {
        Soak.require(!tried.isLocked() && leadersLessFollowers.sum() == 0, "a lock is held, or a round was not whole");
        tried.unguarded().audit();
        slot.tryTake().orElseThrow().audit();
        poisonable.unguarded().audit();
    }
}
