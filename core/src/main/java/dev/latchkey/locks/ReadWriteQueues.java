package dev.latchkey.locks;

import dev.latchkey.internal.Handles;
import dev.latchkey.internal.LockWait;
import dev.latchkey.internal.Platform;
import dev.latchkey.internal.QueuedWaiter;
import dev.latchkey.internal.Regions;
import dev.latchkey.internal.ThreadIds;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Who goes next on a {@link ParkingReadWriteLock}, and how the others wait. */
abstract class ReadWriteQueues extends ReadWriteState {
    /*
     * Readers wait in one queue, writers and would-be upgraders in another, and tickets order the two heads. With a
     * single queue, a reader could be stuck behind a thread that waits for the upgrade lock, which it may share.
     *
     * - A reader gives way to the head writer, if that is older and readers are all that keeps it out. So no stream of
     *   readers starves a writer. A thread that already reads gives way to nobody, or it would wait for itself.
     * - It gives way likewise to a head that is free to take the upgrade lock. That one does not wait for readers, but
     *   they could keep it from a carrier, and with it the writers behind.
     * - But a new reader overtakes a writer that is only waiting for a wake-up, its own or an older reader's, unless
     *   it is overdue or the lock is fair. Otherwise every thread would end up in the queues, with the lock idle.
     * - A queued writer gives way to an older head reader.
     * - A new writer may overtake both queues until either head is overdue, or never if the lock is fair.
     * - The holder of the upgrade lock goes to the front to write, since the other writers are waiting for it.
     *
     * Only heads attempt. Whatever can make a head eligible is followed by wakeHeads(): a release, a waiter leaving its
     * queue for any reason, and the upgrade lock being taken, which lifts the head writer's bar on readers. A reader
     * that enters wakes the next, so a run of readers enters in a chain. Readers in the queue ignore closers, so a
     * closer that gives up has nobody to wake.
     */

    enum Mode {
        READ,
        WRITE,
        UPGRADE
    }

    /** Enough, at 2.4 microseconds, for short reads to finish. Longer would hold up new readers for nothing. */
    private static final int DRAIN_ROUNDS = Platform.spinRounds(4);

    private static final AtomicLong LAST_TICKET = new AtomicLong();

    static {
        Handles.initialize(Mode.class);
    }

    final boolean fair;
    private volatile @Nullable ModeTurn readers;
    private volatile @Nullable ModeTurn writers;

    ReadWriteQueues(boolean fair) {
        this.fair = fair;
    }

    final boolean hasQueue() {
        return readers != null || writers != null;
    }

    final List<Thread> queuedThreads() {
        List<Thread> threads = QueuedWaiter.threads(this, () -> readers);
        threads.addAll(QueuedWaiter.threads(this, () -> writers));
        return threads;
    }

    @Override
    final boolean admitsNewReader() {
        if (writers == null) {
            return true;
        }
        ModeTurn next = nextOwner();
        if (next == null) {
            return true;
        }
        if (!mayOvertake(next) || (next.isArmed() && !writerGivesWay(next.ticket))) {
            return false;
        }
        return !next.countPass(); // It cannot watch the clock itself while readers keep it from a core or a carrier.
    }

    // Tries

    /** Tries once. A try that is {@code barging} ignores the queues, as the JDK's untimed tries do. */
    final boolean tryRead(boolean barging) {
        return tryReadAgain() || ((barging || isOwner() || admitsNewReader()) && tryReadFirst());
    }

    /** A try by a thread that will wait if it fails, and so lets a writer finish draining the readers. */
    final boolean tryReadPatiently() {
        return (hasClosers() && !isOwner()) ? tryReadAgain() : tryRead(false);
    }

    final boolean tryWrite(boolean barging) {
        return tryWriteAgain() || ((barging || writerMayOvertake()) && tryWriteFirst(0));
    }

    /** A try by a thread that will wait if it fails, and so may spin while readers leave. */
    final boolean tryWritePatiently() {
        return tryWriteAgain() || (writerMayOvertake() && tryWriteFirst(DRAIN_ROUNDS));
    }

    final boolean tryUpgrade(boolean barging) {
        if (tryUpgradeAsOwner()) {
            return true;
        }
        if ((barging || mayOvertake(writers)) && tryUpgradeFirst()) {
            wakeHeads();
            return true;
        }
        return false;
    }

    private boolean writerMayOvertake() {
        return mayOvertake(readers) && (mayOvertake(writers) || isOwner());
    }

    private boolean mayOvertake(@Nullable ModeTurn head) {
        return head == null || !(fair || head.isOverdue());
    }

    /** With a queue, a holder has likely lost its core, and spinners would keep it from getting one. */
    final boolean isWorthSpinning() {
        return !fair && !hasQueue();
    }

    /** The head of the writers' queue, unless another thread's upgrade lock keeps it out. */
    private @Nullable ModeTurn nextOwner() {
        ModeTurn head = writers;
        return head != null && (head.upgrading || !isSet(UPGRADE)) ? head : null;
    }

    /** That waiter, if it wants to write, and so waits for the readers. */
    private @Nullable ModeTurn pressingWriter() {
        ModeTurn next = nextOwner();
        return next != null && next.mode == Mode.WRITE ? next : null;
    }

    private boolean readerGivesWay(long ticket) {
        ModeTurn next = nextOwner();
        return next != null && next.ticket < ticket;
    }

    private boolean writerGivesWay(long ticket) {
        ModeTurn reader = readers;
        return reader != null && reader.ticket < ticket;
    }

    // Waits

    /** Waits for {@code view}, which is this lock in {@code mode}, after a failed try. */
    final boolean acquireContended(AbstractLock view, Mode mode, long deadline, boolean interruptible) {
        if (mode != Mode.READ && isPlainReader()) {
            throw readerWouldHang(view);
        }
        Regions.checkWait(view.name());
        if (Spinning.acquire(view, deadline)) {
            return true;
        }
        return new ModeTurn(mode, mode == Mode.WRITE && isOwner(), !fair).take(deadline, interruptible);
    }

    final boolean isPlainReader() {
        return !isOwner() && readHolds() > 0;
    }

    private static IllegalStateException readerWouldHang(AbstractLock view) {
        return new IllegalStateException(ThreadIds.currentName() + " holds the read lock, so its wait for the "
                + view.name() + " might never end; release the read first, or start from the upgrade lock");
    }

    // Releases

    /** Releases WRITE, UPGRADE or both, whose hold counts are already zero. */
    final void release(long flags) {
        countPass(readers);
        countPass(writers);
        clear(flags);
        wakeHeads();
    }

    private static void countPass(@Nullable ModeTurn head) {
        if (head != null) {
            head.countPass();
        }
    }

    @Override
    final void readerLeft() {
        if (writers != null) {
            ModeTurn writer = pressingWriter();
            if (writer != null && writer.isArmed()) {
                writer.checkPatience();
                writer.wake();
            }
        }
    }

    private void wakeHeads() {
        wakeIfEligible(readers);
        wakeIfEligible(writers);
    }

    private void wakeIfEligible(@Nullable ModeTurn head) {
        if (head != null && head.isEligible()) {
            head.wake();
        }
    }

    final ExclusiveLock.Reentry newReentry() {
        return new ReturningTurn();
    }

    private class ModeTurn extends Turn {
        final Mode mode;
        final boolean upgrading;

        /** Plain: written before the waiter joins a queue, which publishes it. */
        long ticket;

        ModeTurn(Mode mode, boolean upgrading, boolean hasJustSpun) {
            super(hasJustSpun);
            this.mode = mode;
            this.upgrading = upgrading;
        }

        @Override
        final void join() {
            ticket = LAST_TICKET.incrementAndGet();
            enqueue();
        }

        /** Only a condition's waiter uses it, and that is a writer. */
        @Override
        final boolean tryFromOutside() {
            return tryWrite(false);
        }

        /** Whether nothing but readers can be in the way. */
        final boolean isEligible() {
            if (mode == Mode.READ) {
                return !isSet(WRITE) && !readerGivesWay(ticket);
            }
            return (upgrading || !isSet(WRITE | UPGRADE)) && (mode == Mode.UPGRADE || !writerGivesWay(ticket));
        }

        @Override
        protected final boolean attempt() {
            if (!isHead() || !isEligible()) {
                return false;
            }
            if (mode == Mode.READ) {
                return tryReadFirst();
            }
            return mode == Mode.WRITE ? tryWriteFirst(isArmed() ? 0 : DRAIN_ROUNDS) : tryUpgradeFirst();
        }

        @Override
        final void passOn(boolean acquired) {
            wakeHeads();
        }

        @Override
        public final String mode() {
            return "the " + mode.name().toLowerCase(Locale.ROOT) + " lock of ";
        }

        @Override
        protected final long exclusiveHolder() {
            long owner = owner();
            return (mode != Mode.READ || isSet(WRITE)) ? owner : ThreadIds.NONE;
        }

        @Override
        protected final boolean heldBeforeWaiting(LockWait other) {
            return upgrading && ((ModeTurn) other).mode != Mode.READ;
        }

        /**
         * Writers wait for the readers. Whoever stands behind a pressing writer gets one edge, to it, which is enough.
         */
        @Override
        protected final List<LockWait> otherObstacles(List<LockWait> all) {
            ModeTurn writer = pressingWriter();
            if (mode == Mode.WRITE && (writer == this || writer == null)) {
                return all.stream()
                        .filter(other -> other.lock() != lock() && ((Turn) other).holdsRead(id))
                        .toList();
            }
            if (writer == null || !isAsleep()) {
                return List.of();
            }
            // Two readers can queue in another order than that of their tickets, and only the head's ticket counts.
            ModeTurn firstReader = readers;
            boolean behind = mode != Mode.READ
                    || writer.ticket < ticket
                    || (firstReader != null && writer.ticket < firstReader.ticket);
            return behind ? List.of(writer) : List.of();
        }

        @Override
        protected final boolean goesFirst() {
            return upgrading;
        }

        @Override
        protected final Object host() {
            return ReadWriteQueues.this;
        }

        @Override
        protected final @Nullable QueuedWaiter head() {
            return mode == Mode.READ ? readers : writers;
        }

        @Override
        protected final void setHead(@Nullable QueuedWaiter head) {
            if (mode == Mode.READ) {
                readers = (ModeTurn) head;
            } else {
                writers = (ModeTurn) head;
            }
        }
    }

    /** A condition's waiter gives up its holds of every mode, since any of them would keep its signaller out. */
    private final class ReturningTurn extends ModeTurn implements ExclusiveLock.Reentry {
        private final int savedWrites = writeHolds;
        private final int savedUpgrades = upgradeHolds;
        private final int savedReads = readHolds();

        ReturningTurn() {
            super(Mode.WRITE, false, false);
            arm();
        }

        @Override
        public void leave() {
            for (int i = 0; i < savedReads; i++) {
                unlockRead();
            }
            writeHolds = 0;
            upgradeHolds = 0;
            release(savedUpgrades > 0 ? WRITE | UPGRADE : WRITE);
        }

        @Override
        public void invite() {
            join();
        }

        @Override
        public void reenter(boolean invited) {
            try {
                retake(invited);
            } finally {
                writeHolds = savedWrites;
                for (int i = 0; i < savedUpgrades; i++) {
                    tryUpgradeAsOwner();
                }
                for (int i = 0; i < savedReads; i++) {
                    tryRead(true);
                }
            }
        }
    }
}
