package dev.latchkey.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import java.util.concurrent.locks.ReadWriteLock;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.infra.results.II_Result;

/** A reader races a writer of two plain fields. It reads twice, so that the second read takes the fastest path. */
@Outcome(
        id = {"0, 0", "0, 2", "2, 2"},
        expect = ACCEPTABLE,
        desc = "Each read saw all of the write or none")
@Outcome(expect = FORBIDDEN, desc = "A read overlapped the write")
public class ReaderAndWriter {
    private final ReadWriteLock lock;
    private int x;
    private int y;

    public ReaderAndWriter(ReadWriteLock lock) {
        this.lock = lock;
    }

    public final void read(II_Result result) {
        result.r1 = sum();
        result.r2 = sum();
    }

    private int sum() {
        lock.readLock().lock();
        try {
            return y + x;
        } finally {
            lock.readLock().unlock();
        }
    }

    public final void write() {
        lock.writeLock().lock();
        try {
            x = 1;
            y = 1;
        } finally {
            lock.writeLock().unlock();
        }
    }
}
