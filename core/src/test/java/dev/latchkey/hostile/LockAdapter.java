package dev.latchkey.hostile;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** The parts of {@link Lock} that these tests' own locks do without. */
abstract class LockAdapter implements Lock {
    @Override
    public void lockInterruptibly() throws InterruptedException {
        lock();
    }

    @Override
    public Condition newCondition() {
        throw new UnsupportedOperationException();
    }
}
