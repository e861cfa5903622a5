package dev.latchkey.locks;

import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import java.io.Serial;
import org.jspecify.annotations.Nullable;

/** The write lock of a subclass of {@link ParkingReadWriteLock}, which may ask for the holder's Thread. */
final class OwnerKeepingWriteView extends WriteView {
    @Serial
    private static final long serialVersionUID = 1;

    /**
     * Plain: the holder writes it after acquiring and before releasing, and to others it is a hint, as the JDK's is.
     */
    private transient @Nullable Thread owner;

    OwnerKeepingWriteView(ReadWriteProtocol protocol) {
        super(protocol);
    }

    @Override
    public void lock() {
        Thread me = Thread.currentThread();
        super.lock();
        owner = me;
    }

    @Override
    boolean tryTake(Standing standing) {
        Thread me = Thread.currentThread();
        boolean acquired = super.tryTake(standing);
        if (acquired) {
            owner = me;
        }
        return acquired;
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
        Thread me = Thread.currentThread();
        boolean acquired = super.acquireContended(deadline, interruptible);
        if (acquired) {
            owner = me;
        }
        return acquired;
    }

    @Override
    public void unlock() {
        if (getHoldCount() == 1) {
            owner = null;
        }
        super.unlock();
    }

    @Override
    void releaseDuring(Runnable sleep) {
        owner = null;
        super.releaseDuring(sleep);
        owner = Thread.currentThread();
    }

    @Override
    @Nullable
    Thread recordedOwner() {
        return owner;
    }

    @Override
    boolean isSubclassed() {
        return true;
    }
}
