package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import dev.latchkey.testing.LockKind;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the JVM's own tools see. */
@Tag("once")
@SuppressWarnings("MustBeClosedChecker")
class ThreadDumpTest extends ConcurrentTest {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    @ParameterizedTest
    @EnumSource(names = {"PARKING", "PARKING_FIFO", "PARKING_PADDED", "REENTRANT_PARKING", "PARKING_WRITE"})
    void namesEachHolderInTurn(LockKind kind) {
        Lock lock = kind.create();
        Agent first = agent().run(lock::lock);
        Agent second = agent();
        Agent third = agent();
        var wait = second.start(lock::lock).blocked();
        third.start(lock::lockInterruptibly).blocked();
        eventually(() -> "agent-0".equals(second.ownerSeen()) && "agent-0".equals(third.ownerSeen()));
        first.run(lock::unlock);
        wait.get();
        eventually(() -> "agent-1".equals(third.ownerSeen()));
    }

    /** The waiter has no timer by then, so it has to be woken to name the new holder. */
    @Test
    void nestedReadKeepsTheNameAndAnUpgraderGetsItsOwn() {
        ParkingReadWriteLock lock = new ParkingReadWriteLock();
        Agent first = agent().run(lock.writeLock()::lock);
        Agent second = agent();
        Agent third = agent();
        var upgrading = second.start(lock.upgradeLock()::lock).blocked();
        third.start(lock.writeLock()::lockInterruptibly).blocked();
        third.awaitDeepSleep();
        first.run(lock.readLock()::lock).run(lock.readLock()::unlock);
        assertThat(third.ownerSeen()).isEqualTo("agent-0");
        first.run(lock.writeLock()::unlock);
        upgrading.get();
        eventually(() -> "agent-1".equals(third.ownerSeen()));
    }

    @Test
    void findsACycleThroughAMutexAndAMonitor() {
        Mutex<Integer> mutex = Mutex.of(0);
        Object monitor = new Object();
        Agent first = agent().run(mutex::lock);
        Agent second = agent();
        second.start(() -> {
                    synchronized (monitor) {
                        mutex.lockInterruptibly();
                    }
                })
                .blocked();
        var entry = first.ask(() -> {
            synchronized (monitor) {
                return true;
            }
        });
        eventually(() -> THREADS.findDeadlockedThreads() != null);
        assertThat(THREADS.findDeadlockedThreads())
                .containsExactlyInAnyOrder(ThreadIds.of(first.thread()), ThreadIds.of(second.thread()));
        second.interrupt();
        assertThat(entry.get()).isTrue();
    }

    /** A former holder goes on to block behind the waiters, so a name that was left behind would close a cycle. */
    @Test
    void neverReportsADeadlockThatIsNotThere() throws Exception {
        List<Lock> locks =
                List.of(new ParkingLock(), new ReentrantParkingLock(), new ParkingReadWriteLock().writeLock());
        List<Lock> outers =
                Stream.<Lock>generate(ReentrantLock::new).limit(locks.size()).toList();
        int workers = 4 * locks.size();
        AtomicInteger running = new AtomicInteger(workers);
        AtomicInteger looks = new AtomicInteger();
        inParallel(workers + 1, worker -> {
            if (worker == workers) {
                for (; running.get() > 0; looks.incrementAndGet()) {
                    assertThat(THREADS.findDeadlockedThreads()).isNull();
                }
                return;
            }
            SplittableRandom random = new SplittableRandom(worker);
            Lock lock = locks.get(worker % locks.size());
            Lock outer = outers.get(worker % locks.size());
            try {
                for (int round = 0; round < 10; round++) {
                    boolean nested = round % 2 == 0;
                    if (nested) {
                        outer.lock();
                    }
                    lock.lock();
                    Thread.sleep(random.nextInt(3) == 0 ? 130 : 0); // Long enough for the holder to be shown.
                    lock.unlock();
                    if (nested) {
                        outer.unlock();
                    }
                }
            } finally {
                running.decrementAndGet();
            }
        });
        assertThat(looks).hasPositiveValue();
    }

    /** A thread that came just then would park on the same object, so its owner has to go even with nobody in line. */
    @ParameterizedTest
    @EnumSource(names = {"PARKING", "PARKING_PADDED", "REENTRANT_PARKING", "PARKING_WRITE"})
    void releaseAfterTheLastWaiterHasLeftTakesTheNameAway(LockKind kind) {
        Lock lock = kind.create();
        Agent holder = agent().run(lock::lock);
        Agent waiter = agent();
        var wait = waiter.start(lock::lockInterruptibly).blocked();
        eventually(() -> "agent-0".equals(waiter.ownerSeen()));
        AtomicReference<Object> shown = new AtomicReference<>();
        eventually(() -> shown.updateAndGet(none -> LockSupport.getBlocker(waiter.thread())) != null);
        Agent probe = agent();
        probe.start(() -> {
                    while (!Thread.interrupted()) {
                        LockSupport.park(shown.get());
                    }
                })
                .blocked();
        waiter.interrupt();
        eventually(wait::isDone);
        assertThat(probe.ownerSeen()).isEqualTo("agent-0");
        holder.run(lock::unlock);
        assertThat(probe.ownerSeen()).isNull();
    }

    @Test
    void jstackListsWhatAWaiterParksOnUnderItsHolder() throws Exception {
        Mutex<Integer> mutex = Mutex.of(0);
        agent().run(mutex::lock).thread().setName("culprit");
        Agent waiter = agent();
        waiter.thread().setName("victim");
        waiter.start(mutex::lockInterruptibly).blocked();
        eventually(() -> "culprit".equals(waiter.ownerSeen()));
        waiter.awaitDeepSleep();
        String dump = Jvm.threadDump(ProcessHandle.current());
        Matcher parked = Pattern.compile("\"victim\"[^\"]*?parking to wait for +(<\\w+>)")
                .matcher(dump);
        assertThat(parked.find()).as(dump).isTrue();
        assertThat(dump).containsPattern("\"culprit\"[^\"]*Locked ownable synchronizers:\\s+- " + parked.group(1));
    }
}
