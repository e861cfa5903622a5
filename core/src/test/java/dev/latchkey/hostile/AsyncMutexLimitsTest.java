package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.AsyncMutex;
import dev.latchkey.function.ThrowingFunction;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls at every depth near the end of a real stack. */
@Tag("once")
class AsyncMutexLimitsTest {
    @ParameterizedTest
    @ValueSource(strings = {"-Xint", "-Xmixed"})
    void everyFutureThatIsReturnedCompletesAndTheMutexStaysUsable(String mode) throws Exception {
        assertThat(Fork.plain(Program.class, List.of(mode, "-Xss256k"))).isEqualTo("done");
    }

    static final class Program {
        private static final int DEPTHS = 400;

        private final AsyncMutex<Integer> mutex;
        private final ThrowingFunction<Integer, CompletionStage<Integer>, RuntimeException> section;
        private final CompletableFuture<?>[] futures = new CompletableFuture<?>[DEPTHS];
        private int calls;

        Program(AsyncMutex<Integer> mutex, CompletionStage<Integer> stage) {
            this.mutex = mutex;
            this.section = value -> stage;
        }

        public static void main(String[] args) {
            for (int round = 0; round < 30; round++) {
                CompletableFuture<Integer> pending = new CompletableFuture<>();
                for (CompletionStage<Integer> stage : List.of(
                        CompletableFuture.completedFuture(1),
                        CompletableFuture.completedStage(1),
                        CompletableFuture.<Integer>failedFuture(new ArithmeticException()),
                        pending)) {
                    // The first round loads the classes.
                    Program program =
                            new Program(round % 2 == 0 ? AsyncMutex.of(0) : AsyncMutex.of(0, Runnable::run), stage);
                    if (round > 0) {
                        program.descend();
                    }
                    CompletableFuture<?> last = program.mutex.withAsync(program.section);
                    if (!stage.toCompletableFuture().isDone()) {
                        pending.complete(1);
                    }
                    assertThat(last).isDone();
                    assertThat(program.futures).allMatch(future -> future == null || future.isDone());
                    assertThat(program.mutex).hasToString("AsyncMutex[unlocked, 0 queued]");
                }
            }
            System.out.println("done");
        }

        @SuppressWarnings("InfiniteRecursion")
        private void descend() {
            try {
                descend();
            } catch (StackOverflowError expected) {
                // From here on each frame has a little more room.
            }
            if (calls < DEPTHS) {
                futures[calls++] = mutex.withAsync(section);
            }
        }
    }
}
