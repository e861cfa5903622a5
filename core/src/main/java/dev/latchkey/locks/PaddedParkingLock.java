package dev.latchkey.locks;

import dev.latchkey.atomic.PaddedLong;
import java.io.Serial;

/** An unfair {@link ParkingLock} with its word in a padded cell. */
@SuppressWarnings("serial") // Written as a SerialForm.
final class PaddedParkingLock extends ParkingLock {
    static {
        PaddedLong.of(FREE).setRelease(FREE); // Links the call now, since linking allocates and a release must not.
    }

    private final PaddedLong cell = PaddedLong.of(FREE);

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

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PADDED_PARKING, false);
    }
}
