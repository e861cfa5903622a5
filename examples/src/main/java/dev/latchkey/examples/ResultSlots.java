package dev.latchkey.examples;

import dev.latchkey.OptionLock;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.Task;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Workers race to fill result slots, and each slot is computed exactly once. */
public final class ResultSlots {
    private ResultSlots() {}

    public static void main(String[] args) {
        List<OptionLock<Integer>> slots =
                Stream.generate(OptionLock::<Integer>empty).limit(1_000).toList();

        // Busy and FULL both mean that another worker has that slot, so a worker just moves on.
        Callable<Long> worker = () -> IntStream.range(0, slots.size())
                .filter(i -> slots.get(i).tryFillWith(() -> i * i).isSuccess())
                .count();
        long computed = Scope.with(scope -> {
            List<Task<Long>> workers =
                    Stream.generate(() -> scope.fork(worker)).limit(4).toList();
            return workers.stream().mapToLong(Task::join).sum();
        });

        Verify.that(computed == slots.size(), "each slot is computed once");
        Verify.that(slots.get(12).tryTake().contains(144), "slot 12 holds its square");
        System.out.println("4 workers computed " + computed + " slots between them");
    }
}
