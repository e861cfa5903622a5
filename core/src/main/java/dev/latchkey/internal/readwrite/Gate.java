package dev.latchkey.internal.readwrite;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.observe.QueuedWait;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.Waiter;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The one line of a read-write lock, in which readers, writers and upgraders wait side by side. */
final class Gate extends WaitQueue {
    /*
     * It is the line of any exclusive lock, with two rules added. Who goes next is in next. Whom a newcomer must not
     * overtake is in aheadOf, and a review that finds such a waiter shuts the gate. A reader that enters wakes whoever
     * is next, so a run of readers enters in a chain.
     */

    /**
     * A read try fails behind more, as the JDK's does behind one, or each reader that times out would walk them all.
     */
    private static final int MOST_READERS_PASSED = 32;

    // For OutOfLine. They differ only in whether a profile charges the caller.
    static final Consumer<Gate> OWNER_LEFT = gate -> gate.released(true);
    static final Consumer<Gate> READ_ENDED = gate -> gate.released(gate.observer.isProfiled() && gate.letsWriterIn());
    static final Consumer<Gate> MOVED = gate -> gate.released(false);

    private final ReadWriteProtocol lock;

    // Two flags of Lockable, for which the lock's own object has no room. The third is its TURN bit.
    volatile boolean wakeWanted;
    byte passesLeft;

    /**
     * A waiter up to which the line has only those whom the upgrade lock keeps out, so that finding the first skips
     * them. Plain, though threads race on it: waiters join at the back, so whatever was true of one stays true.
     */
    private @Nullable Waiter passed;

    Gate(ReadWriteProtocol lock) {
        super(lock.isFair(), true);
        this.lock = lock;
    }

    /**
     * Waiters go in order of arrival. The exception is that while the upgrade lock is held, those who want it or the
     * write lock are passed, which leaves the readers and its holder's own write. As on any lock, the caller then skips
     * those that are stalled.
     */
    @Override
    protected @Nullable Waiter next(@Nullable Waiter waiter) {
        if (waiter == null && passed != null) {
            nextBesideUpgrade(null); // Moves passed on, or it would keep waiters that have left from the collector.
        }
        return lock.isUpgradeLocked() ? nextBesideUpgrade(waiter) : super.next(waiter);
    }

    private @Nullable Waiter nextBesideUpgrade(@Nullable Waiter waiter) {
        Waiter last = waiter != null ? waiter : passed;
        Waiter next = super.next(last);
        while (next != null && needsUpgradeLockFree(next.mode())) {
            last = next;
            next = after(next);
        }
        if (waiter == null && (passed != last || isEmpty())) {
            passed = isEmpty() ? null : last;
        }
        return next;
    }

    private static boolean needsUpgradeLockFree(Mode mode) {
        return mode == Mode.EXCLUSIVE || mode == Mode.UPGRADE;
    }

    /**
     * Who keeps a newcomer out. On a fair lock that is anyone whom {@link #next} would serve before it. Otherwise it is
     * an overdue waiter; or, for a reader, a writer that sleeps until the readers have left. Once that is woken they
     * pass it again, or all of them would end up asleep behind a thread that is waiting for a core.
     */
    @Override
    protected @Nullable Waiter aheadOf(Mode mode, Standing standing, @Nullable Waiter first) {
        Waiter ahead = super.aheadOf(mode, standing, first);
        if (lock.isFair() && needsUpgradeLockFree(mode)) {
            ahead = oldest();
        } else if (mode == Mode.READ && first != null && sleepsForReaders(first)) {
            ahead = first;
        }
        // A try cannot queue behind a reader, and takes nothing from one that it can share the lock with. On a
        // fair lock it looks further back: a read try for whoever is next, and an upgrade try for any writer at all.
        int looks = mode == Mode.READ ? MOST_READERS_PASSED : mode == Mode.UPGRADE ? Integer.MAX_VALUE : 0;
        for (; looks > 0 && standing.isTry() && ahead != null && ahead.mode() == Mode.READ; looks--) {
            ahead = !lock.isFair() ? null : mode == Mode.READ ? next(ahead) : after(ahead);
        }
        return ahead;
    }

    @Override
    protected boolean isReservedFor(Waiter first) {
        return super.isReservedFor(first) || sleepsForReaders(first);
    }

    private boolean sleepsForReaders(Waiter waiter) {
        return waiter.isArmed() && meetsReaders(waiter);
    }

    /** Whether a move in this mode has to call the queue, to wake the first waiter or to review it. */
    boolean hasToHearOf(Mode mode) {
        int passes = passesLeft;
        if (mode == Mode.UPGRADE && !isEmpty()) {
            wakeWanted = true; // Taking or releasing that lock changes who is first, who may not have asked.
        } else if (passes != 0 && mode == Mode.READ) {
            // Counting would make readers share a cache line, so chance says which of them review.
            return wakeWanted || (ThreadLocalRandom.current().nextInt() & 0xFFFF) * passes <= 0xFFFF;
        } else if (passes != 0) {
            passesLeft = (byte) (passes - 1);
        }
        return wakeWanted || passes == 1 || (mode != Mode.READ && observer.hasUnchargedHold());
    }

    /** Whether the read that has just ended was the last in the way of a writer, which may have given up by now. */
    private boolean letsWriterIn() {
        if (lock.owner() == ThreadIds.current()) {
            return false; // The hold around it is in the way.
        }
        Waiter first = first();
        return first == null
                ? (isEmpty() || !lock.isUpgradeLocked()) && !lock.hasReaders(lock.state, null, ThreadIds.NONE)
                : first.mode().isExclusive() && !meetsReaders(first);
    }

    @Override
    public boolean looksFree(Mode mode) {
        return (lock.state & (ReadWriteState.WRITE | ReadWriteState.TURN)) == 0;
    }

    @Override
    public boolean isFreeFor(Waiter waiter) {
        boolean owned = lock.isWriteLocked() || (needsUpgradeLockFree(waiter.mode()) && lock.isUpgradeLocked());
        return !owned && !meetsReaders(waiter);
    }

    @Override
    protected boolean comesFreeFor(Waiter waiter, Standing standing) {
        return waiter.mode().isExclusive()
                ? !ReadWriteState.isWritten(lock.drain(waiter.threadId(), lock.waitsForReaders(standing)))
                : isFreeFor(waiter);
    }

    private boolean meetsReaders(Waiter waiter) {
        Thread writer = waiter.mode().isExclusive() ? waiter.thread() : null;
        return writer != null && lock.hasReaders(lock.state, writer, waiter.threadId());
    }

    @Override
    public boolean tryTake(Mode mode, Standing standing) {
        return lock.tryTake(mode, standing);
    }

    @Override
    public void reserve() {
        if (!lock.isFair()) {
            lock.mark(ReadWriteState.SHUT, true);
        }
    }

    @Override
    public boolean isTurnClaimed() {
        return (lock.state & ReadWriteState.TURN) != 0;
    }

    @Override
    public void setTurnClaimed(boolean claimed) {
        if (!claimed || lock.isWriteLocked()) { // A wait for the upgrade lock must not keep readers away.
            lock.mark(ReadWriteState.TURN, claimed);
        }
    }

    @Override
    public boolean isWakeWanted() {
        return wakeWanted;
    }

    @Override
    public void setWakeWanted(boolean wanted) {
        wakeWanted = wanted;
    }

    @Override
    public void setPassesLeft(int passes) {
        passesLeft = (byte) passes;
    }

    @Override
    public Object subject() {
        return lock.subject;
    }

    @Override
    public String describe(Mode mode) {
        return ReadWriteProtocol.describe(mode);
    }

    @Override
    public long holder(Mode mode) {
        return mode == Mode.PROMOTE ? ThreadIds.NONE : mode == Mode.READ ? lock.writer() : lock.owner();
    }

    @Override
    public LongStream readers() {
        LongStream.Builder readers = LongStream.builder();
        lock.forEachReader((thread, holds) -> readers.add(thread));
        return readers.build();
    }

    @Override
    public boolean holdsUpReaders(QueuedWait writer) {
        return first() == writer;
    }
}
