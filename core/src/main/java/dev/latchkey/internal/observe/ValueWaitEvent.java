package dev.latchkey.internal.observe;

import jdk.jfr.Description;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

@Name("dev.latchkey.ValueWait")
@Label("Value Wait")
@Description("A wait in lockWhen or await, for a predicate on the value of a Mutex")
@Threshold("20 ms")
final class ValueWaitEvent extends LockEvent implements RecordedWait {
    @Label("Satisfied")
    @Description("Whether it ended with the predicate true")
    boolean satisfied;

    @Override
    public void start(long holder) {
        begin();
    }

    @Override
    public void finish(Object lock, @Nullable String name, Mode wanted, boolean succeeded) {
        end();
        if (shouldCommit()) {
            identify(lock, name);
            satisfied = succeeded;
            commit();
        }
    }
}
