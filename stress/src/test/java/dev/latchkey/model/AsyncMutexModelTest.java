package dev.latchkey.model;

import dev.latchkey.AsyncMutex;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

@SuppressWarnings("FutureReturnValueIgnored")
class AsyncMutexModelTest {
    private static Object visit(Room room) {
        room.write();
        return room;
    }

    private static void requireIdle(AsyncMutex<Room> mutex) {
        Model.require(!mutex.isLocked() && mutex.queueLength() == 0, "it did not end idle");
        Model.require(mutex.with(AsyncMutexModelTest::visit).isDone(), "it stays held");
    }

    @Test
    void arrivalsRaceWithTheEndOfASection() throws Exception {
        Model.check(model -> {
            AsyncMutex<Room> mutex = AsyncMutex.of(new Room());
            CompletableFuture<Object> stage = new CompletableFuture<>();
            CompletableFuture<?> first = mutex.withAsync(room -> stage);
            CompletableFuture<?>[] later = new CompletableFuture<?>[2];
            for (int index : new int[] {0, 1}) {
                model.thread(() -> later[index] = mutex.with(room -> {
                    Model.require(first.isDone(), "it ran before the last future was done");
                    return visit(room);
                }));
            }
            model.thread(() -> stage.complete(true));
            model.afterwards(() -> {
                Model.require(later[0].getNow(null) != null && later[1].getNow(null) != null, "a section never ran");
                requireIdle(mutex);
            });
        });
    }

    @Test
    void cancellationRacesWithTheStartAndASweepWithAnArrival() throws Exception {
        Model.check(3_000, model -> {
            AsyncMutex<Room> mutex = AsyncMutex.of(new Room());
            CompletableFuture<Object> stage = new CompletableFuture<>();
            mutex.withAsync(room -> stage);
            mutex.with(AsyncMutexModelTest::visit).complete(true);
            int[] runs = {0};
            CompletableFuture<?> cancelled = mutex.with(room -> {
                runs[0]++;
                return visit(room);
            });
            boolean[] beforeItsTurn = {false};
            CompletableFuture<?>[] last = {null};
            model.thread(() -> stage.complete(true));
            model.thread(() -> beforeItsTurn[0] = cancelled.complete(null) && !stage.isDone());
            model.thread(() -> last[0] = mutex.with(AsyncMutexModelTest::visit));
            model.afterwards(() -> {
                Model.require(runs[0] <= (beforeItsTurn[0] ? 0 : 1), "a withdrawn section ran");
                Model.require(last[0].getNow(null) != null, "a section never ran");
                requireIdle(mutex);
            });
        });
    }
}
