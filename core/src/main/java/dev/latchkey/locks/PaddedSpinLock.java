package dev.latchkey.locks;

import dev.latchkey.atomic.PaddedLong;
import dev.latchkey.relax.Relax;

/** A {@link SpinLock} with its word in a padded cell. */
final class PaddedSpinLock extends SpinLock {
    static {
        PaddedLong.of(FREE).setRelease(FREE); // Links the call now, since linking allocates and a release must not.
    }

    private final PaddedLong cell = PaddedLong.of(FREE);

    PaddedSpinLock(Relax relax) {
        super(relax);
    }

    @Override
    long word() {
        return cell.get();
    }

    @Override
    boolean compareAndSetWord(long expected, long value) {
        return cell.compareAndSet(expected, value);
    }

    @Override
    void setWordRelease(long value) {
        cell.setRelease(value);
    }
}
