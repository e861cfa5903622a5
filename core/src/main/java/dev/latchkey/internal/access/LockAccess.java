package dev.latchkey.internal.access;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * The way from the package of Mutex into that of the locks. ParkingLock installs the one instance as it is initialized.
 */
public abstract class LockAccess {
    private static volatile @Nullable LockAccess instance;

    public static void install(LockAccess access) {
        instance = access;
    }

    public static LockAccess get() {
        return requireNonNull(instance);
    }

    /** Makes a ParkingLock that is a view of the Mutex that has this queue. */
    public abstract Lock viewOf(LockWord queue);

    /** The queue of a parking lock or of its view, which is made if need be. Null for any other lock. */
    public abstract @Nullable WaitQueue queueOf(Object lock);

    /** The protocol of a ParkingReadWriteLock that is not subclassed. Null for any other lock. */
    public abstract @Nullable ReadWriteProtocol protocolOf(Object lock);

    /**
     * Makes the hold of {@code from} that of {@code to}, and returns false if there is no such hold.
     *
     * @throws UnsupportedOperationException unless the lock is one of the library's that wait and are not reentrant
     */
    public abstract boolean passHold(Object lock, long from, long to);

    /** Gives {@code name} to a parking lock that has none, or that has {@code former} from an earlier call. */
    public final void passNameOn(Object lock, @Nullable String former, String name) {
        WaitQueue queue = queueOf(lock);
        if (queue != null) {
            String own = queue.observer.name;
            if (own == null || own.equals(former)) {
                queue.observer.name = name;
            }
        }
    }
}
