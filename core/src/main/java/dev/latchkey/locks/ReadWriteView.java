package dev.latchkey.locks;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.readwrite.ReadWriteProtocol;
import org.jspecify.annotations.Nullable;

/** One mode of a {@link ParkingReadWriteLock}, as a lock. */
abstract sealed class ReadWriteView extends ExclusiveLock permits ReadView, WriteView, UpgradeView {
    /** Plain: set once, before its lock shares this object. */
    ReadWriteProtocol protocol;

    /** For deserialization, in which the lock sets the protocol. */
    @SuppressWarnings("NullAway.Init")
    ReadWriteView() {}

    ReadWriteView(ReadWriteProtocol protocol) {
        this.protocol = protocol;
    }

    @Override
    abstract Mode mode();

    boolean tryTake(Standing standing) {
        return protocol.tryTake(mode(), standing);
    }

    @Override
    final boolean tryAsNewcomer() {
        return tryTake(Standing.NEWCOMER);
    }

    @Override
    final boolean tryInTurn() {
        return tryTake(Standing.TRY);
    }

    @Override
    final boolean tryBarging() {
        return tryTake(Standing.BARGING);
    }

    @Override
    boolean acquireContended(long deadline, boolean interruptible) throws InterruptedException {
        return protocol.acquireContended(mode(), deadline, interruptible);
    }

    @Override
    final boolean timedWaitIsFutile() {
        return protocol.wouldWaitForItself(mode());
    }

    @Override
    void releaseDuring(Runnable sleep) {
        protocol.releaseDuring(sleep);
    }

    @Override
    public boolean isHeldByCurrentThread() {
        return protocol.holds(mode(), ThreadIds.current()) > 0;
    }

    @Override
    final long holder() {
        return protocol.writer();
    }

    @Override
    final Object whole() {
        return protocol.subject;
    }

    @Override
    final String kind() {
        return ReadWriteProtocol.describe(mode());
    }

    @Override
    final @Nullable WaitQueue queueIfMade() {
        return protocol.queue();
    }
}
