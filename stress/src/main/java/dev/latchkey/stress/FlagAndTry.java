package dev.latchkey.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import java.util.concurrent.locks.Lock;
import org.openjdk.jcstress.annotations.Outcome;

/** One thread unlocks and then reads a flag; another sets the flag and then tries the lock. */
@Outcome(id = "false, false", expect = FORBIDDEN, desc = "The flag was missed and the try failed: work is lost")
@Outcome(expect = ACCEPTABLE, desc = "The flag was seen, or the try succeeded")
public class FlagAndTry {
    private final Lock held;
    private final Lock tried;
    private volatile boolean flag;

    public FlagAndTry(Lock held, Lock tried) {
        this.held = held;
        this.tried = tried;
    }

    @SuppressWarnings("LockNotBeforeTry") // There is nothing in between.
    public final boolean unlockThenRead() {
        held.lock();
        held.unlock();
        return flag;
    }

    public final boolean setThenTry() {
        flag = true;
        boolean acquired = tried.tryLock();
        if (acquired) {
            tried.unlock();
        }
        return acquired;
    }
}
