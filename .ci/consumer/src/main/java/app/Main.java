package app;

import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.thread.Scope;

public final class Main {
    private Main() {}

    public static void main(String[] args) {
        RwLock<Integer> step = RwLock.of(1);
        Mutex<Integer> count = Mutex.of(0, new ReentrantParkingLock());
        Scope.run(scope -> {
            for (int i = 0; i < 4; i++) {
                scope.spawn(() -> {
                    try (var look = step.read(); var guard = count.lock()) {
                        guard.set(guard.get() + look.get());
                    }
                });
            }
        });
        System.out.println(count.unguarded() + " " + Mutex.class.getModule().getName());
    }
}
