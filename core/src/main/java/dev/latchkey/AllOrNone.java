package dev.latchkey;

import static java.util.Objects.requireNonNull;

import dev.latchkey.internal.jvm.Deadline;
import dev.latchkey.internal.jvm.Interrupts;
import dev.latchkey.internal.jvm.OutOfLine;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.queue.Engine;
import dev.latchkey.internal.queue.LockWord;
import dev.latchkey.internal.queue.Reservation;
import dev.latchkey.internal.queue.WaitQueue;
import dev.latchkey.internal.spin.Attempts;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes several mutexes without ever waiting for one while it holds another. */
final class AllOrNone {
    /*
     * It waits for one and tries the rest. If a try fails it releases them all, and next waits for the one that was in
     * the way (Hinnant's "smart and polite" order). Where tries fail for the sake of queued threads, as on a fair lock,
     * several callers could keep sending each other back to the queues. So after a few rounds a caller stays away for a
     * random time, which lets those drain.
     *
     * With many busy members, all are never free at once by chance. So a caller that has lost for a while puts a
     * Reservation on them, and polls for as long as that lasts. If a hold outlasts it, the caller goes on as before,
     * and leaves twice as long until the next, since each keeps free members idle.
     */

    private static final int ROUNDS_WITHOUT_NAP = 4;
    private static final long SHORTEST_NAP_NANOS = 20_000;

    /** So that the longest is some 5 ms, in which dozens of threads can have a turn. */
    private static final int MOST_DOUBLINGS = 8;

    private static final long FIRST_PATIENCE_NANOS = 10_000_000;

    /** Its reservations then keep a member idle for a hundredth of the time. */
    private static final long LONGEST_PATIENCE_NANOS = 1_000_000_000;

    private static final long POLL_NANOS = 100_000;

    private AllOrNone() {}

    /** Leaves out repeats, and refuses a set that no thread could hold. */
    static Mutex<?>[] members(Collection<? extends Mutex<?>> mutexes) {
        IdentityHashMap<Object, Mutex<?>> byLock = new IdentityHashMap<>(mutexes.size());
        List<Mutex<?>> members = new ArrayList<>(mutexes.size());
        for (Mutex<?> mutex : mutexes) {
            Mutex<?> earlier =
                    byLock.putIfAbsent(requireNonNull(mutex, "mutex").backing().underlying(mutex), mutex);
            if (earlier == null) {
                members.add(mutex);
            } else if (earlier != mutex) {
                throw sharedLock(earlier, mutex);
            }
        }
        for (Mutex<?> mutex : members) {
            if (mutex.backing().canWait() && mutex.isHeldByCurrentThread()) {
                throw new IllegalStateException(ThreadIds.currentName() + " already holds this " + mutex.label()
                        + ", and would wait for the others while holding it; release it first, or leave it out");
            }
        }
        return members.toArray(Mutex<?>[]::new);
    }

    /** Takes two different mutexes that are their own locks. Mostly both are free, and it allocates nothing. */
    static void acquireOwnWords(Mutex<?> one, Mutex<?> other) {
        one.checkWaitingForm();
        long me = ThreadIds.current();
        if (one.compareAndSetWord(LockWord.FREE, me)) {
            try {
                if (other.compareAndSetWord(LockWord.FREE, me)) {
                    return;
                }
                one.free();
            } catch (StackOverflowError e) {
                one.word = LockWord.FREE; // It needs no call, and the first waiter's timer will find it.
                throw e;
            }
        }
        OutOfLine.run(new Slowly(), List.of(other, one));
    }

    /** A constant would need an initializer, which might first run on a full stack. */
    private static final class Slowly implements Consumer<List<Mutex<?>>> {
        @Override
        public void accept(List<Mutex<?>> both) {
            acquireUninterruptibly(members(both));
        }
    }

    /** Returns false at the deadline. Then, and if it throws, none is held. */
    static boolean acquire(Mutex<?>[] members, long deadline, boolean interruptible) throws InterruptedException {
        StackRoom.reserve();
        @Nullable Mutex<?>[] taken = new Mutex<?>[members.length];
        int next = 0;
        long losingSince = 0;
        long patientSince = 0;
        long patienceNanos = FIRST_PATIENCE_NANOS;
        for (int round = 0; members.length > 0; round = Attempts.next(round)) {
            if (!interruptible) {
                members[next].acquire();
            } else if (!members[next].acquireBefore(deadline)) {
                return false;
            }
            next = tryRest(members, next, taken);
            heedInterrupt(interruptible, taken);
            if (next < 0) {
                break;
            }
            if (Deadline.hasPassed(deadline)) {
                return false;
            }
            if (round == 0) {
                losingSince = Scheduler.nanoTime();
                patientSince = losingSince;
            } else if (Scheduler.nanoTime() - patientSince >= patienceNanos) {
                next = tryReserved(members, next, taken, losingSince, deadline, interruptible);
                if (next < 0) {
                    break;
                }
                patientSince = Scheduler.nanoTime();
                patienceNanos = Math.min(2 * patienceNanos, LONGEST_PATIENCE_NANOS);
            } else if (round >= ROUNDS_WITHOUT_NAP) {
                Regions.checkWait(members[next].label());
                Engine.prepare();
                long longest = SHORTEST_NAP_NANOS << Math.min(round - ROUNDS_WITHOUT_NAP, MOST_DOUBLINGS);
                Scheduler.nap(
                        Math.min(ThreadLocalRandom.current().nextLong(longest), Deadline.remainingNanos(deadline)));
            }
        }
        return true;
    }

    /** Returns as {@link #tryRest} does. */
    private static int tryReserved(
            Mutex<?>[] members,
            int inTheWay,
            @Nullable Mutex<?>[] taken,
            long losingSince,
            long deadline,
            boolean interruptible)
            throws InterruptedException {
        Regions.checkWait(members[inTheWay].label());
        Engine.prepare();
        List<WaitQueue> lines = new ArrayList<>();
        for (Mutex<?> member : members) {
            WaitQueue line = member.backing().queue(member);
            if (line != null) {
                lines.add(line);
            }
        }
        Reservation reservation = new Reservation(lines, losingSince);
        int next = inTheWay;
        try {
            while (next >= 0 && reservation.isLive() && !Deadline.hasPassed(deadline)) {
                reservation.place();
                Scheduler.nap(Math.min(POLL_NANOS, Deadline.remainingNanos(deadline)));
                next = members[next].tryAcquire() ? tryRest(members, next, taken) : next;
                heedInterrupt(interruptible, taken);
            }
            return next;
        } finally {
            reservation.cancel();
        }
    }

    /** It runs after the tries, since an interrupt wins over a release that came later. */
    private static void heedInterrupt(boolean interruptible, @Nullable Mutex<?>[] taken) throws InterruptedException {
        if (interruptible && Thread.interrupted()) {
            release(taken);
            throw Interrupts.exception();
        }
    }

    static void acquireUninterruptibly(Mutex<?>[] members) {
        try {
            acquire(members, Deadline.NEVER, false);
        } catch (InterruptedException e) {
            throw Throwables.rethrow(e);
        }
    }

    /** Returns -1 with all held, or the index of the one in the way with none held. */
    private static int tryRest(Mutex<?>[] members, int first, @Nullable Mutex<?>[] taken) {
        taken[0] = members[first];
        int held = 1;
        try {
            for (; held < members.length; held++) {
                int index = (first + held) % members.length;
                if (!members[index].tryAcquire()) {
                    if (members[index].isHeldByCurrentThread()) {
                        throw sharedLock(members[first], members[index]);
                    }
                    return index;
                }
                taken[held] = members[index];
            }
            return -1;
        } finally {
            if (held < members.length) {
                release(taken);
            }
        }
    }

    /**
     * Releases each of {@code held} and takes it out, so that a second call goes on where this one threw. One that
     * throws keeps none of the others held.
     */
    static void release(@Nullable Mutex<?>[] held) {
        Throwable failure = null;
        for (int i = held.length - 1; i >= 0; i--) {
            try {
                Mutex<?> mutex = held[i];
                if (mutex != null) {
                    mutex.release();
                    held[i] = null;
                }
            } catch (Throwable t) {
                failure = failure == null ? t : failure;
            }
        }
        if (failure != null) {
            throw Throwables.rethrow(failure);
        }
    }

    private static IllegalArgumentException sharedLock(Mutex<?> one, Mutex<?> other) {
        return new IllegalArgumentException("This " + one.label() + " and this " + other.label()
                + " stand on the same lock, so they cannot be taken side by side; give each its own");
    }
}
