package dev.latchkey.agent.internal.swap;

import dev.latchkey.locks.ParkingReadWriteLock;
import java.io.Serial;
import java.util.ArrayList;
import java.util.Collection;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** Stands where a program made a {@link ReentrantReadWriteLock}, and forwards to ours. */
public final class SwappedReadWriteLock extends ReentrantReadWriteLock {
    @Serial
    private static final long serialVersionUID = 1;

    final transient ParkingReadWriteLock ours;
    private final transient ReadLock read;
    private final transient WriteLock write;

    /** What streams hold in its place, so that it and its parts are still one when read. Guarded by ours. */
    private transient @Nullable ReentrantReadWriteLock plain;

    public SwappedReadWriteLock(String place) {
        this(false, place);
    }

    public SwappedReadWriteLock(boolean fair, String place) {
        super(fair);
        ours = new ParkingReadWriteLock(fair).named(place);
        read = new SwappedReadLock.Own(this);
        write = new SwappedWriteLock.Own(this);
    }

    @Override
    public ReadLock readLock() {
        return read;
    }

    @Override
    public WriteLock writeLock() {
        return write;
    }

    @Override
    public int getReadLockCount() {
        return ours.getReadLockCount();
    }

    @Override
    public int getReadHoldCount() {
        return ours.getReadHoldCount();
    }

    @Override
    public int getWriteHoldCount() {
        return ours.getWriteHoldCount();
    }

    @Override
    public boolean isWriteLocked() {
        return ours.isWriteLocked();
    }

    @Override
    public boolean isWriteLockedByCurrentThread() {
        return ours.isWriteLockedByCurrentThread();
    }

    @Override
    public boolean hasWaiters(Condition condition) {
        return ours.hasWaiters(SwappedCondition.unwrap(condition));
    }

    @Override
    public int getWaitQueueLength(Condition condition) {
        return ours.getWaitQueueLength(SwappedCondition.unwrap(condition));
    }

    @Override
    protected @Nullable Thread getOwner() {
        return Protected.owner(ours);
    }

    @Override
    protected Collection<Thread> getWaitingThreads(Condition condition) {
        return Protected.waitingThreads(ours, SwappedCondition.unwrap(condition));
    }

    @Override
    protected Collection<Thread> getQueuedThreads() {
        return withWaitingReaders(Protected.threads(ours, "getQueuedThreads"));
    }

    @Override
    protected Collection<Thread> getQueuedWriterThreads() {
        return withWaitingReaders(Protected.threads(ours, "getQueuedWriterThreads"));
    }

    @Override
    protected Collection<Thread> getQueuedReaderThreads() {
        return Protected.threads(ours, "getQueuedReaderThreads");
    }

    private Collection<Thread> withWaitingReaders(Collection<Thread> queued) {
        Collection<Thread> all = new ArrayList<>(queued);
        all.addAll(super.getQueuedThreads());
        return all;
    }

    @Override
    public String toString() {
        return JdkText.ofCounts(ReentrantReadWriteLock.class, this, ours);
    }

    /** Whether the caller's own read keeps it from the write lock. */
    boolean isOnlyReading() {
        return ours.getReadHoldCount() > 0 && !ours.isWriteLockedByCurrentThread();
    }

    /**
     * Lets such a reader wait for the write lock, which it never gets. Ours refuses that, so the reader does it on the
     * inherited lock, which nothing else uses. It then times out, is interrupted or hangs as on the JDK, but holds
     * back no new reader.
     */
    <X extends Exception> void waitInVain(WriteAttempt<X> attempt) throws X {
        ReadLock inherited = super.readLock();
        if (inherited.tryLock()) { // It overtakes those that wait here already, and none of them ever writes.
            try {
                attempt.on(super.writeLock());
            } finally {
                inherited.unlock();
            }
        }
    }

    /** Returns what a view's superclass is to be made from: what will stand for {@code lock} in a stream. */
    static ReentrantReadWriteLock plainOf(ReentrantReadWriteLock lock) {
        return lock instanceof SwappedReadWriteLock swapped ? swapped.plain() : lock;
    }

    ReentrantReadWriteLock plain() {
        synchronized (ours) {
            if (plain == null) {
                plain = new ReentrantReadWriteLock(isFair());
            }
            return plain;
        }
    }

    @Serial
    private Object writeReplace() {
        return plain();
    }

    interface WriteAttempt<X extends Exception> {
        void on(WriteLock lock) throws X;
    }
}
