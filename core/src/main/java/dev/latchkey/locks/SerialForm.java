package dev.latchkey.locks;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.concurrent.locks.ReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * What a stream holds in place of a lock, or of a part of one. The class's name, its fields and the codes are a stored
 * format: add codes, and change nothing.
 */
final class SerialForm implements Serializable {
    static final byte PARKING = 1;
    static final byte REENTRANT_PARKING = 2;
    static final byte CONDITION = 3;
    static final byte PARKING_READ_WRITE = 4;
    static final byte READ_LOCK = 5;
    static final byte WRITE_LOCK = 6;
    static final byte UPGRADE_LOCK = 7;
    static final byte PADDED_PARKING = 8;
    static final byte PEACE = 9;
    static final byte PEACE_READ_WRITE = 10;

    @Serial
    private static final long serialVersionUID = 1;

    /** One of the codes above. */
    private final byte kind;

    /** Whether a lock is FIFO. */
    private final boolean fair;

    /** The lock that a part belongs to; null for a whole lock. */
    @SuppressWarnings("serial") // A part of a lock that is not serializable fails, as it should.
    private final @Nullable Object whole;

    private SerialForm(byte kind, boolean fair, @Nullable Object whole) {
        this.kind = kind;
        this.fair = fair;
        this.whole = whole;
    }

    static SerialForm of(byte kind, boolean fair) {
        return new SerialForm(kind, fair, null);
    }

    static SerialForm partOf(Object whole, byte kind) {
        return new SerialForm(kind, false, whole);
    }

    /*
     * The fields of a subclass may refer back to its views, which they cannot to a proxy. So those are written as
     * themselves, with their lock as their only data, and the names of their classes are a stored format too.
     */

    static Object viewOf(Object whole, byte kind, Object view) {
        return ((ParkingReadWriteLock) whole).isSubclassed() ? view : partOf(whole, kind);
    }

    static void writeView(ObjectOutputStream out, Object whole) throws IOException {
        out.defaultWriteObject();
        out.writeObject(whole);
    }

    static void readView(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        if (!(in.readObject() instanceof ParkingReadWriteLock whole && whole.isSubclassed())) {
            throw required();
        }
    }

    /** The answer to a stream that describes a lock's own fields. */
    static InvalidObjectException required() {
        return new InvalidObjectException("A Latchkey lock is read only from its serial form");
    }

    @Serial
    private Object readResolve() throws InvalidObjectException {
        return switch (kind) {
            case PARKING -> new ParkingLock(fair);
            case PADDED_PARKING -> ParkingLock.padded();
            case REENTRANT_PARKING -> new ReentrantParkingLock(fair);
            case CONDITION -> whole(ExclusiveLock.class).newCondition();
            case PARKING_READ_WRITE -> new ParkingReadWriteLock(fair);
            case PEACE -> new PeaceLock();
            case PEACE_READ_WRITE -> new PeaceReadWriteLock();
            case READ_LOCK -> whole(ReadWriteLock.class).readLock();
            case WRITE_LOCK -> whole(ReadWriteLock.class).writeLock();
            case UPGRADE_LOCK -> whole(UpgradeableReadWriteLock.class).upgradeLock();
            default ->
                throw new InvalidObjectException(
                        "Unknown kind of lock, " + kind + "; the stream is corrupt, or from a newer Latchkey");
        };
    }

    private <T> T whole(Class<T> type) throws InvalidObjectException {
        if (whole == null || !type.isInstance(whole)) {
            throw new InvalidObjectException("The stream holds a part of a lock without the lock that it belongs to");
        }
        return type.cast(whole);
    }
}
