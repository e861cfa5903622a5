package dev.latchkey.internal.observe;

import jdk.jfr.Description;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

@Name("dev.latchkey.LockWait")
@Label("Lock Wait")
@Description("A thread's whole wait in the queue of a lock")
@Threshold("20 ms")
final class LockWaitEvent extends LockEvent implements RecordedWait {
    @Label("Mode")
    @Nullable
    String mode;

    @Label("Holder")
    @Description("The id of the exclusive holder as the wait began, or 0")
    long holderId;

    @Label("Acquired")
    boolean acquired;

    @Override
    public void start(long holder) {
        holderId = holder;
        begin();
    }

    @Override
    public void finish(Object lock, @Nullable String name, Mode wanted, boolean gotLock) {
        end();
        if (shouldCommit()) {
            identify(lock, name);
            mode = wanted.shown().name();
            acquired = gotLock;
            commit();
        }
    }
}
