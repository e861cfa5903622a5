package dev.latchkey;

import static java.lang.invoke.MethodHandles.lookup;
import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.access.LockAccess;
import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Misuse;
import dev.latchkey.internal.observe.Mode;
import dev.latchkey.internal.queue.Engine;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.Standing;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.queue.WaiterList;
import dev.latchkey.locks.ParkingLock;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The backing of a {@link Mutex} that is its own lock. It does on the mutex's word what a {@link ParkingLock} does. */
sealed class OwnWord implements Backing permits PaddedWord {
    /** Stands for every such mutex until it is first contended or named. It never gets a line. */
    static final OwnWord UNCONTENDED = new OwnWord();

    /** For {@code OutOfLine}: the rest of a plain lock, after its fast path has failed. */
    static final Consumer<Mutex<?>> LOCK_SLOWLY = new LockSlowly();

    private static final AtomicReferenceFieldUpdater<OwnWord, @Nullable Line> LINE =
            AtomicReferenceFieldUpdater.newUpdater(OwnWord.class, Line.class, "line");

    private volatile @Nullable Line line;

    /** It is made under the lock. */
    private volatile @Nullable WaiterList watchers;

    /** The ParkingLock that stands for the mutex in reports. Written under this object's monitor. */
    private volatile @Nullable Lock view;

    long word(Mutex<?> mutex) {
        return mutex.word;
    }

    boolean compareAndSet(Mutex<?> mutex, long expected, long value) {
        return mutex.compareAndSetWord(expected, value);
    }

    /** The mutex's backing as it is now, which may have ceased to be the shared one. */
    private static OwnWord of(Mutex<?> mutex) {
        return (OwnWord) mutex.backing();
    }

    static LockWord makeQueue(Mutex<?> mutex) {
        if (of(mutex).line == null) {
            Engine.prepare();
            LateClasses.initialize(lookup(), Line.class);
            mutex.replaceBacking(null, new OwnWord());
            LINE.compareAndSet(of(mutex), null, of(mutex).newLine(mutex));
        }
        return requireNonNull(of(mutex).line);
    }

    Line newLine(Mutex<?> mutex) {
        return new Line(mutex);
    }

    private boolean tryFree(Mutex<?> mutex) {
        return Settings.TRACK_HOLDERS
                ? makeQueue(mutex).tryTracked(Standing.NEWCOMER)
                : compareAndSet(mutex, LockWord.FREE, ThreadIds.current());
    }

    @Override
    public void lock(Mutex<?> mutex) {
        mutex.checkWaitingForm();
        if (!tryFree(mutex)) {
            OutOfLine.run(LOCK_SLOWLY, mutex);
        }
    }

    @Override
    public void lockInterruptibly(Mutex<?> mutex) throws InterruptedException {
        tryLock(mutex, Deadline.FOREVER);
    }

    @Override
    public boolean tryLock(Mutex<?> mutex) {
        if (Settings.TRACK_HOLDERS) {
            return makeQueue(mutex).tryTracked(Standing.TRY);
        }
        if (word(mutex) == LockWord.FREE && compareAndSet(mutex, LockWord.FREE, ThreadIds.current())) {
            return true;
        }
        Line present = of(mutex).line;
        return present != null && present.tryTake(Mode.EXCLUSIVE, Standing.TRY);
    }

    @Override
    public boolean tryLock(Mutex<?> mutex, long timeoutNanos) throws InterruptedException {
        if (timeoutNanos > 0) {
            mutex.checkWaitingForm();
        }
        Interrupts.throwIfInterrupted();
        if (timeoutNanos == 0) {
            return tryLock(mutex);
        }
        return tryFree(mutex) || queueToWaitIn(mutex).acquire(Mode.EXCLUSIVE, Deadline.after(timeoutNanos), true);
    }

    private WaitQueue queueToWaitIn(Mutex<?> mutex) {
        if (isHeldByCurrentThread(mutex)) {
            throw Misuse.alreadyHeld(mutex.label());
        }
        return makeQueue(mutex);
    }

    @Override
    public void unlock(Mutex<?> mutex) {
        if (!isHeldByCurrentThread(mutex)) {
            throw Misuse.notHeld("unlock", mutex.label(), describeState(mutex));
        }
        mutex.free();
    }

    @Override
    public void forceUnlock(Mutex<?> mutex) {
        if (isLocked(mutex)) {
            mutex.routeThroughBacking();
            notePassed(mutex);
            mutex.free();
        }
    }

    @Override
    public boolean passHold(Mutex<?> mutex, long from, long to) {
        boolean passed = compareAndSet(mutex, from, to);
        notePassed(mutex);
        return passed;
    }

    private static void notePassed(Mutex<?> mutex) {
        Line present = of(mutex).line;
        if (present != null) {
            present.observer.passed();
        }
    }

    @Override
    public boolean favourWaiter(Mutex<?> mutex) {
        Line present = line;
        return present != null && present.favourFirst();
    }

    @Override
    public WaitQueue queue(Mutex<?> mutex) {
        return makeQueue(mutex);
    }

    private long holder(Mutex<?> mutex) {
        return word(mutex) & ThreadIds.MASK;
    }

    @Override
    public boolean isLocked(Mutex<?> mutex) {
        return holder(mutex) != ThreadIds.NONE;
    }

    @Override
    public boolean isHeldByCurrentThread(Mutex<?> mutex) {
        return word(mutex) == ThreadIds.current();
    }

    @Override
    public @Nullable WaiterList watchers() {
        return watchers;
    }

    @Override
    public WaiterList makeWatchers(Mutex<?> mutex) {
        makeQueue(mutex);
        OwnWord own = of(mutex);
        if (own.watchers == null) {
            mutex.routeThroughBacking();
            own.watchers = new WaiterList();
        }
        return requireNonNull(own.watchers);
    }

    @Override
    public @Nullable String name() {
        Line present = line;
        return present == null ? null : present.observer.name;
    }

    @Override
    public void rename(Mutex<?> mutex, String name) {
        makeQueue(mutex).observer.rename(name);
    }

    @Override
    public String describe(Mutex<?> mutex) {
        return "ParkingLock[" + describeState(mutex) + "]";
    }

    private String describeState(Mutex<?> mutex) {
        long holder = holder(mutex);
        Line present = of(mutex).line;
        return Misuse.describeState(holder, present == null ? null : present.observer.acquisitionBy(holder));
    }

    @Override
    public Object underlying(Mutex<?> mutex) {
        return mutex;
    }

    @Override
    public Lock serialForm() {
        Lock shared = view;
        return shared != null ? shared : new ParkingLock();
    }

    private synchronized Lock makeView() {
        if (view == null) {
            Handles.initialize(lookup(), ParkingLock.class);
            view = LockAccess.get().viewOf(requireNonNull(line));
        }
        return requireNonNull(view);
    }

    /** A lambda would load dozens of classes. */
    private static final class LockSlowly implements Consumer<Mutex<?>> {
        @Override
        public void accept(Mutex<?> mutex) {
            of(mutex).queueToWaitIn(mutex).acquire(Mode.EXCLUSIVE);
        }
    }

    /** Static, since a tool that copies fields would leave out the reference of an inner class. */
    static class Line extends LockWord {
        /** For {@code OutOfLine}: what a release that has found a flag set runs. */
        static final Consumer<Mutex<?>> FREED = mutex -> {
            VarHandle.acquireFence(); // Whoever set the plain count had seen the line, and so must this thread.
            RELEASED.accept(requireNonNull(of(mutex).line));
        };

        private final Mutex<?> mutex;

        Line(Mutex<?> mutex) {
            super(false, false);
            this.mutex = mutex;
        }

        @Override
        public long get() {
            return mutex.word;
        }

        @Override
        public boolean compareAndSet(long expected, long value) {
            return mutex.compareAndSetWord(expected, value);
        }

        @Override
        public boolean isTurnClaimed() {
            return mutex.turnClaimed;
        }

        @Override
        public void setTurnClaimed(boolean claimed) {
            mutex.turnClaimed = claimed;
        }

        @Override
        public boolean isWakeWanted() {
            return mutex.wakeWanted;
        }

        @Override
        public void setWakeWanted(boolean wanted) {
            mutex.wakeWanted = wanted;
        }

        @Override
        public void setPassesLeft(int passes) {
            mutex.passesLeft = (byte) passes;
        }

        @Override
        public Object subject() {
            return mutex;
        }

        @Override
        public Object rawLock() {
            mutex.routeThroughBacking(); // The view can unlock it.
            return of(mutex).makeView();
        }

        @Override
        public String describe(Mode mode) {
            return "Mutex";
        }
    }
}
