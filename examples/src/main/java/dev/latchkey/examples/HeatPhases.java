package dev.latchkey.examples;

import dev.latchkey.RwLock;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Scope;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Heat spreads round a ring. In one phase every thread reads its neighbours, and in the next it writes its own cell.
 * The barrier keeps the phases apart and orders memory, so the cells' locks can be peaceful.
 */
public final class HeatPhases {
    private static final int CELLS = 4;
    private static final int STEPS = 100;

    private HeatPhases() {}

    public static void main(String[] args) {
        List<RwLock<Double>> ring = IntStream.range(0, CELLS)
                .mapToObj(i -> RwLock.peaceful(i == 0 ? 100.0 : 0.0))
                .toList();
        Barrier barrier = new Barrier(CELLS);

        Scope.run(scope -> IntStream.range(0, CELLS)
                .forEach(cell -> scope.spawn(() -> {
                    for (int step = 0; step < STEPS; step++) {
                        double mean = (heat(ring, cell - 1) + heat(ring, cell) + heat(ring, cell + 1)) / 3;
                        barrier.await();
                        ring.get(cell).update(old -> mean);
                        barrier.await();
                    }
                })));

        List<Double> heats = ring.stream().map(RwLock::unguarded).toList();
        Verify.that(heats.stream().allMatch(heat -> Math.abs(heat - 100.0 / CELLS) < 1e-6), "the heat evens out");
        heats.forEach(heat -> System.out.printf("%.3f%n", heat));
    }

    private static double heat(List<RwLock<Double>> ring, int cell) {
        return ring.get(Math.floorMod(cell, CELLS)).withRead(heat -> heat);
    }
}
