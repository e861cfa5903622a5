package dev.latchkey.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import java.util.concurrent.locks.Lock;
import org.openjdk.jcstress.annotations.Outcome;

/** Two threads write two plain fields under a lock. The second in must see both writes of the first. */
@Outcome(
        id = {"0, 2", "2, 0"},
        expect = ACCEPTABLE,
        desc = "One after the other")
@Outcome(expect = FORBIDDEN, desc = "The sections overlapped, or a write was not published")
public class Exclusion {
    private final Lock lock;
    private int x;
    private int y;

    public Exclusion(Lock lock) {
        this.lock = lock;
    }

    public final int enter() {
        lock.lock();
        try {
            return x++ + y++;
        } finally {
            lock.unlock();
        }
    }
}
