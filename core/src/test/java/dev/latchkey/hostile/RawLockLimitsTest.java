package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.queue.Waiter;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.RawLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import dev.latchkey.testing.LockKind;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.info.GraphLayout;

/** Every raw lock with one core, no heap, no stack, or a great many threads. */
@Tag("once")
class RawLockLimitsTest extends ConcurrentTest {
    @Test
    void progressesOnOneCoreWithoutSpinning() throws Exception {
        assertThat(Jvm.run(OneCore.class, List.of("-XX:ActiveProcessorCount=1"))
                        .succeeded()
                        .output())
                .isEqualTo("0 rounds");
    }

    static final class OneCore {
        public static void main(String[] args) throws Exception {
            for (LockKind kind : LockKind.values()) {
                Mutex<Integer> count = Mutex.of(0, kind.create());
                inParallel(4, worker -> IntStream.range(0, 2_000).forEach(i -> count.update(n -> n + 1)));
                assertThat(count.unguarded()).isEqualTo(8_000);
            }
            RwLock<Integer> count = RwLock.of(0);
            inParallel(
                    4,
                    worker -> IntStream.range(0, 2_000).forEach(i -> {
                        count.runRead(n -> {});
                        count.update(n -> n + 1);
                    }));
            assertThat(count.unguarded()).isEqualTo(8_000);
            System.out.println(Scheduler.spinRounds(1) + " rounds");
        }
    }

    @Test
    void fullHeapLeavesNoLockHeldAndNoQueueCorrupt() throws Exception {
        assertThat(Jvm.run(FullHeap.class, List.of("-Xmx16m", "-XX:+UseSerialGC"))
                        .succeeded()
                        .output())
                .endsWith("survived");
    }

    static final class FullHeap {
        static Object[] ballast;

        public static void main(String[] args) throws Exception {
            for (LockKind kind : LockKind.raw().toList()) {
                RawLock lock = (RawLock) kind.create();
                Mutex<Integer> mutex = Mutex.of(0, lock);
                exercise(mutex, lock, false);
                exercise(mutex, lock, true);
                assertThat(footprint(lock)).as("%s", kind).isLessThanOrEqualTo(footprint(kind.create()) + 128);
            }
            System.out.println("survived");
        }

        /** Makes a guard of a free lock, then queues for a held one. */
        private static void exercise(Mutex<Integer> mutex, RawLock lock, boolean full) throws Exception {
            fill(full);
            try (var guard = mutex.lock()) {
                guard.set(1);
            } catch (OutOfMemoryError expected) {
                // A thread that has just ended may also have made room for the guard.
            }
            ballast = null;
            assertThat(lock.isLocked()).isFalse();
            Thread holder = new Thread(lock::lock);
            holder.start();
            holder.join();
            fill(full);
            boolean acquired = false;
            try {
                acquired = lock.tryLock(1, TimeUnit.MILLISECONDS);
            } catch (OutOfMemoryError expected) {
                // Queueing needs memory; polling does not.
            }
            ballast = null;
            assertThat(acquired).isFalse();
            lock.forceUnlock();
            inParallel(3, worker -> IntStream.range(0, 500).forEach(i -> mutex.update(n -> n + 1)));
        }

        private static void fill(boolean full) {
            for (int size = full ? 1 << 18 : 0; size > 0; size /= 8) {
                try {
                    while (true) {
                        Object[] link = new Object[size];
                        link[0] = ballast;
                        ballast = link;
                    }
                } catch (OutOfMemoryError expected) {
                    // On to smaller pieces.
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"-Xint", "-Xmixed"})
    void stackOverflowInsideAWaitLeavesTheQueueWhole(String mode) throws Exception {
        assertThat(Jvm.run(FullStack.class, List.of("-Xss256k", mode))
                        .succeeded()
                        .output())
                .endsWith("survived");
    }

    static final class FullStack {
        static int overflows;

        public static void main(String[] args) throws Exception {
            for (LockKind kind : LockKind.raw().toList()) {
                RawLock lock = (RawLock) kind.create();
                Thread holder = new Thread(lock::lock);
                holder.start();
                holder.join();
                overflows = 0;
                for (int pass = 0; pass < 5; pass++) { // The JIT changes the frames' sizes as it goes.
                    waitAtEveryDepth(lock);
                }
                assertThat(overflows).isPositive();
                lock.forceUnlock();
                Mutex<Integer> count = Mutex.of(0, lock);
                inParallel(3, worker -> IntStream.range(0, 200).forEach(i -> count.update(n -> n + 1)));
                assertThat(count.unguarded()).isEqualTo(600);
                assertThat(footprint(lock)).as("%s", kind).isLessThanOrEqualTo(footprint(kind.create()) + 128);
            }
            System.out.println("survived");
        }

        /** Tries from the very end of the stack, a frame further up each time, until a wait runs its course. */
        @SuppressWarnings("InfiniteRecursion")
        private static void waitAtEveryDepth(RawLock lock) throws InterruptedException {
            try {
                waitAtEveryDepth(lock);
            } catch (StackOverflowError e) {
                overflows++;
                if (lock.tryLock(100, TimeUnit.MICROSECONDS)) {
                    throw new AssertionError("acquired a held lock", e);
                }
            }
        }
    }

    /** Only the interpreter's frames are the same from run to run. */
    @Test
    void stackThatSufficedToLockSufficesToUnlock() throws Exception {
        assertThat(Jvm.run(LastFrames.class, List.of("-Xss256k", "-Xint"))
                        .succeeded()
                        .output())
                .endsWith("survived");
    }

    static final class LastFrames {
        private static boolean entered;

        public static void main(String[] args) {
            ParkingReadWriteLock shared = new ParkingReadWriteLock();
            for (Lock lock : List.of(
                    new ParkingLock(),
                    new ReentrantParkingLock(),
                    shared.readLock(),
                    shared.writeLock(),
                    shared.upgradeLock())) {
                passAtTheEndOfTheStack(lock, () -> {
                    lock.lock();
                    entered = true;
                    lock.unlock();
                });
            }
            RwLock<Integer> data = RwLock.of(0, shared);
            passAtTheEndOfTheStack(data, () -> data.runRead(value -> entered = true));
            passAtTheEndOfTheStack(data, () -> data.runWrite(value -> entered = true));
            Mutex<Integer> mutex = Mutex.of(0);
            passAtTheEndOfTheStack(mutex, () -> mutex.run(value -> entered = true));
            System.out.println("survived");
        }

        private static void passAtTheEndOfTheStack(Object lock, Runnable pass) {
            String whenFree = lock.toString();
            pass.run();
            for (int offset = 0; offset < 16; offset++) {
                entered = false;
                shift(offset, pass);
                assertThat(entered).isTrue();
                assertThat(lock).hasToString(whenFree);
            }
        }

        /** Its frames differ in size from those of {@link #dive}, so each offset leaves another remainder. */
        private static void shift(long frames, Runnable pass) {
            if (frames > 0) {
                shift(frames - 1, pass);
            } else {
                dive(pass);
            }
        }

        @SuppressWarnings("InfiniteRecursion")
        private static void dive(Runnable pass) {
            try {
                dive(pass);
            } catch (StackOverflowError e) {
                if (!entered) {
                    pass.run();
                }
            }
        }
    }

    @Test
    void aMillionVirtualThreadsLeaveNothingBehind() throws Exception {
        ThreadFactory virtual = virtualThreads();
        Mutex<long[]> count = Mutex.of(new long[1]);
        RwLock<Integer> shared = RwLock.of(1);

        for (int batch = 0; batch < 100; batch++) {
            inParallel(virtual, 10_000, worker -> shared.runRead(one -> count.run(n -> n[0] += one)));
        }
        assertThat(count.unguarded()[0]).isEqualTo(1_000_000);
        assertThat(GraphLayout.parseInstance(count, shared).getClasses())
                .noneMatch(Thread.class::isAssignableFrom)
                .doesNotContain(Waiter.class);
    }

    @Test
    void waiterThatCannotGetACarrierIsNotOvertakenForEver() throws Exception {
        virtualThreads();
        assertThat(Jvm.run(OneCarrier.class, List.of("-Djdk.virtualThreadScheduler.parallelism=1"))
                        .succeeded()
                        .output())
                .endsWith("survived");
    }

    /** The relocking thread never yields, so the waiter runs only if the lock makes that thread wait. */
    static final class OneCarrier {
        public static void main(String[] args) throws Exception {
            ThreadFactory virtual = virtualThreads();
            Lock exclusive = new ParkingLock();
            ParkingReadWriteLock shared = new ParkingReadWriteLock();
            for (int round = 0; round < 100; round++) {
                long pauseNanos = round % 25 == 0 ? 30_000_000 : 0; // As a collection does, it outlasts a reservation.
                inParallel(virtual, 1, worker -> {
                    relockUntilServed(virtual, exclusive, exclusive, pauseNanos);
                    relockUntilServed(virtual, shared.readLock(), shared.writeLock(), pauseNanos);
                    relockUntilServed(virtual, shared.writeLock(), shared.readLock(), pauseNanos);
                    relockUntilServed(virtual, shared.upgradeLock(), shared.writeLock(), pauseNanos);
                    readUntilAWriterBehindAnUpgraderIsServed(virtual, shared, pauseNanos);
                });
            }
            inParallel(virtual, 1, worker -> {
                Lock write = shared.writeLock();
                relockSlowly(virtual, exclusive, exclusive::lock);
                relockSlowly(virtual, write, write::lock);
                relockSlowly(virtual, write, () -> {
                    write.lock();
                    shared.readLock().lock();
                    shared.readLock().unlock();
                });
                relockSlowly(virtual, write, () -> {
                    shared.upgradeLock().lock();
                    write.lock();
                    shared.upgradeLock().unlock();
                });
            });
            System.out.println("survived");
        }

        /** Each pause outlasts a reservation. */
        private static void relockSlowly(ThreadFactory virtual, Lock lock, Runnable relock) {
            lock.lock();
            AtomicBoolean served = queueFor(virtual, lock);
            Scheduler.spinFor(1_000_000); // The waiter is overdue, so it is a newcomer's review that stalls it.
            for (int pass = 0; !served.get(); pass++) {
                assertThat(pass).isLessThan(20);
                lock.unlock();
                Scheduler.spinFor(12_000_000);
                relock.run();
            }
            lock.unlock();
        }

        private static void relockUntilServed(ThreadFactory virtual, Lock held, Lock wanted, long pauseNanos) {
            held.lock();
            AtomicBoolean served = queueFor(virtual, wanted);
            held.unlock();
            Scheduler.spinFor(pauseNanos);
            if (!held.tryLock()) { // After a pause, this marks the waiter as stalled.
                held.lock();
            }
            Thread.currentThread().interrupt(); // It leaves a permit, on which a first park returns at once.
            while (!served.get()) {
                held.unlock();
                held.lock();
            }
            held.unlock();
            assertThat(Thread.interrupted()).isTrue();
        }

        private static void readUntilAWriterBehindAnUpgraderIsServed(
                ThreadFactory virtual, ParkingReadWriteLock lock, long pauseNanos) {
            lock.upgradeLock().lock();
            queueFor(virtual, lock.upgradeLock());
            AtomicBoolean served = queueFor(virtual, lock.writeLock());
            lock.upgradeLock().unlock();
            Scheduler.spinFor(pauseNanos);
            while (!served.get()) {
                lock.readLock().lock();
                lock.readLock().unlock();
            }
        }

        /** Returns once a new thread sleeps in the queue. The flag is set when it has had the lock. */
        private static AtomicBoolean queueFor(ThreadFactory virtual, Lock lock) {
            AtomicBoolean served = new AtomicBoolean();
            Thread waiter = virtual.newThread(() -> {
                lock.lock();
                served.set(true);
                lock.unlock();
            });
            waiter.start();
            while (!Agent.isAsleep(waiter)) {
                Scheduler.nap(1_000);
            }
            return served;
        }
    }

    @Test
    void aMillionShortLivedLocksFitInASmallHeap() throws Exception {
        assertThat(Jvm.run(ShortLived.class, List.of("-Xmx16m")).succeeded().output())
                .endsWith("survived");
    }

    static final class ShortLived {
        public static void main(String[] args) {
            LockKind.raw().forEach(kind -> {
                for (int i = 0; i < 1_000_000; i++) {
                    Mutex.of(0, kind.create()).update(n -> n + 1);
                }
            });
            for (int i = 0; i < 1_000_000; i++) {
                RwLock.of(0).runRead(n -> {});
            }
            System.out.println("survived");
        }
    }
}
