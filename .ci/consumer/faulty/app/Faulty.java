package app;

import dev.latchkey.Mutex;
import dev.latchkey.locks.ParkingLock;
import java.util.List;

/** Five faults, each of which must fail the build. */
final class Faulty {
    List<String> faults(Mutex<List<String>> names, Mutex<Integer> count, ParkingLock lock) {
        names.lock().get().clear();
        lock.tryLock();
        count.run(n -> n = n + 1);
        count.with(n -> n + 1);
        return names.with(list -> list);
    }
}
