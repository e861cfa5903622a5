package dev.latchkey.model;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Waiter;
import dev.latchkey.internal.queue.WaiterList;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class WaiterListModelTest {
    private static Waiter addTo(WaiterList list) {
        Waiter waiter = new Waiter(null, Mode.EXCLUSIVE, Deadline.NEVER, false);
        list.add(waiter);
        return waiter;
    }

    @Test
    void waiterIsListedExactlyWhileItIsIn() throws Exception {
        Model.check(1_000, model -> {
            WaiterList list = new WaiterList();
            Model.Step twice = () -> {
                for (int i = 0; i < 2; i++) {
                    Waiter waiter = addTo(list);
                    Model.require(
                            Collections.frequency(list.threads(), Thread.currentThread()) == 1, "lost or doubled");
                    list.remove(waiter);
                }
            };
            model.thread(twice);
            model.thread(twice);
            model.thread(twice);
            model.afterwards(() -> Model.require(list.isEmpty(), "a waiter is left"));
        });
    }
}
