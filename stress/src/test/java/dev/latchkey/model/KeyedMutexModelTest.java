package dev.latchkey.model;

import dev.latchkey.KeyedMutex;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings({"try", "MustBeClosedChecker"})
class KeyedMutexModelTest {
    /** The keys Aa and BB have one hash. Each value counts its uses, so one that is used after its removal shows. */
    @ParameterizedTest
    @ValueSource(strings = {"none", "Aa", "BB"})
    void removalRacesWithArrivals(String madeBefore) throws Exception {
        Model.check(model -> {
            KeyedMutex<String, int[]> counts = KeyedMutex.of(key -> new int[1]);
            if (!madeBefore.equals("none")) {
                counts.run(madeBefore, count -> {});
                counts.run("Aa", count -> {});
            }
            Room room = new Room();
            int[] removed = {0};
            Model.Step use = () -> counts.run("Aa", count -> {
                room.write();
                count[0]++;
            });
            Model.Step removal = () -> counts.removeIf("Aa", count -> {
                room.write();
                removed[0] += count[0];
                return true;
            });
            model.thread(use);
            model.thread(removal);
            model.thread(use);
            model.afterwards(() -> {
                removal.run();
                Model.require(removed[0] == 2, "an update was lost");
                Model.require(counts.size() == (madeBefore.equals("BB") ? 1 : 0), "the size is wrong");
            });
        });
    }
}
