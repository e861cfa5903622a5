package dev.latchkey.stress.broken;

/** Tests and sets in two steps, so two threads can both get in. */
public final class CheckThenSetLock extends PlainLock {
    private volatile boolean locked;

    @Override
    public void lock() {
        while (locked) {
            Thread.onSpinWait();
        }
        locked = true;
    }

    @Override
    public void unlock() {
        locked = false;
    }
}
