package dev.latchkey.agent.internal.swap;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.io.Serial;
import java.util.Collection;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Stands where a program made a {@link ReentrantLock}, and forwards to ours. */
public final class SwappedLock extends ReentrantLock {
    @Serial
    private static final long serialVersionUID = 1;

    private static final LockAccess ACCESS;

    static {
        Handles.initialize(lookup(), ParkingLock.class);
        ACCESS = LockAccess.get();
    }

    final transient ReentrantParkingLock ours;

    /** What streams hold in its place, so that it and its conditions are still one when read. Guarded by ours. */
    private transient @Nullable ReentrantLock plain;

    /** For serializers that go by fields, as Kryo does. */
    public SwappedLock() {
        this("(deserialized)");
    }

    public SwappedLock(String place) {
        this(false, place);
    }

    public SwappedLock(boolean fair, String place) {
        super(fair);
        ours = new ReentrantParkingLock(fair).named(place);
    }

    @Override
    public void lock() {
        ours.lock();
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        ours.lockInterruptibly();
    }

    @Override
    public boolean tryLock() {
        return ours.tryLock() || overtake();
    }

    @Override
    public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
        return ours.tryLock(timeout, unit) || (!isFair() && overtake());
    }

    /** Our tries leave a free lock to a waiter that is overdue. The JDK's take it, and programs may count on that. */
    private boolean overtake() {
        return requireNonNull(ACCESS.queueOf(ours)).tryTake(Mode.EXCLUSIVE, Standing.FIRST);
    }

    @Override
    public void unlock() {
        ours.unlock();
    }

    @Override
    public int getHoldCount() {
        return ours.getHoldCount();
    }

    @Override
    public boolean isHeldByCurrentThread() {
        return ours.isHeldByCurrentThread();
    }

    @Override
    public boolean isLocked() {
        return ours.isLocked();
    }

    @Override
    public Condition newCondition() {
        return new SwappedCondition(ours.newCondition(), this::plain);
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
        return Protected.threads(ours, "getQueuedThreads");
    }

    @Override
    public String toString() {
        return JdkText.ofExclusive(ReentrantLock.class, this, ours);
    }

    private ReentrantLock plain() {
        synchronized (ours) {
            if (plain == null) {
                plain = new ReentrantLock(isFair());
            }
            return plain;
        }
    }

    @Serial
    private Object writeReplace() {
        return plain();
    }
}
