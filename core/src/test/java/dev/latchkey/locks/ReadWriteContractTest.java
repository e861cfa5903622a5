package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.ReadWriteKind;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What every {@link ReadWriteLock} promises. The write lock alone is in {@link LockContractTest}. */
@ParameterizedClass
@EnumSource(ReadWriteKind.class)
class ReadWriteContractTest extends ConcurrentTest {
    private final ReadWriteKind kind;
    private final Lock read;
    private final Lock write;
    private long left;
    private long right;

    ReadWriteContractTest(ReadWriteKind kind) {
        this.kind = kind;
        ReadWriteLock lock = kind.create();
        this.read = lock.readLock();
        this.write = lock.writeLock();
    }

    private void assertFree() throws InterruptedException {
        assertThat(write.tryLock(0, TimeUnit.SECONDS)).isTrue();
        write.unlock();
        assertThat(read.tryLock(0, TimeUnit.SECONDS)).isTrue();
        read.unlock();
    }

    @Test
    void readersShareAndExcludeTheWriter() throws Exception {
        Agent first = agent().run(read::lock);
        Agent second = agent().run(read::lock);
        assertThat(write.tryLock()).isFalse();
        Agent writer = agent();
        var wait = writer.start(write::lock).blocked();
        first.run(read::unlock);
        wait.blocked();
        second.run(read::unlock);
        wait.get();
        assertThat(read.tryLock()).isFalse();
        assertThat(read.tryLock(1, TimeUnit.MILLISECONDS)).isFalse();
        writer.run(write::unlock);
        assertFree();
    }

    @Test
    void readersNeverSeeHalfAWrite() throws Exception {
        inParallel(6, worker -> {
            for (int i = 0; i < 4_000; i++) {
                Lock lock = (i + worker) % 8 == 0 ? write : read;
                lock.lock();
                long before = lock == write ? left++ : left;
                long after = lock == write ? right++ : right;
                lock.unlock();
                assertThat(after).isEqualTo(before);
            }
        });
        assertThat(left).isEqualTo(3_000);
        assertFree();
    }

    @Test
    void releaseAdmitsEveryWaitingReaderAtOnce() {
        write.lock();
        var waits = IntStream.range(0, 4)
                .mapToObj(i -> agent().start(read::lock).blocked())
                .toList();
        write.unlock();
        waits.forEach(Agent.Pending::get);
        assertThat(write.tryLock()).isFalse();
    }

    @Test
    void writerThatGivesUpAdmitsQueuedReaders() {
        agent().run(read::lock);
        Agent writer = agent();
        var writing = writer.ask(() -> write.tryLock(1, TimeUnit.DAYS)).blocked();
        var reading = agent().start(read::lock).blocked();
        writer.interrupt();
        assertThatThrownBy(writing::get).isInstanceOf(InterruptedException.class);
        reading.get();
    }

    @Test
    void timedOutWriterAdmitsQueuedReaders() throws Exception {
        agent().run(read::lock);
        var writing = agent().ask(() -> write.tryLock(20, TimeUnit.MILLISECONDS));
        while (!writing.isDone()) {
            read.lock();
            read.unlock();
        }
        assertThat(writing.get()).isFalse();
        assertThat(read.tryLock(0, TimeUnit.SECONDS)).isTrue();
    }

    @Test
    void interruptedReaderStrandsNobody() throws Exception {
        write.lock();
        Agent quitter = agent();
        var quitting = quitter.start(read::lockInterruptibly).blocked();
        Agent patient = agent();
        var waiting = patient.start(read::lock).blocked();
        quitter.interrupt();
        assertThatThrownBy(quitting::get).isInstanceOf(InterruptedException.class);
        write.unlock();
        waiting.get();
        patient.run(read::unlock);
        assertFree();
    }

    @Test
    void readersThatOverlapWithNoGapDoNotStarveAWriter() throws Exception {
        Agent inside = agent().run(read::lock);
        Agent writer = agent();
        var writing = writer.start(write::lock).blocked();
        var relief = agent().start(read::lock).blocked();
        inside.run(read::unlock);
        writing.get();
        writer.run(write::unlock);
        relief.get();
    }

    @Test
    @Tag("volume")
    void tryToReadNeverFailsAmongReaders() throws Exception {
        inParallel(4, worker -> {
            for (int i = 0; i < 10_000; i++) {
                assertThat(i % 2 == 0 ? read.tryLock() : read.tryLock(0, TimeUnit.SECONDS))
                        .isTrue();
                read.unlock();
            }
        });
    }

    @Test
    void failingWriteTriesDoNotFailAReadTry() throws Exception {
        agent().run(read::lock);
        inParallel(2, worker -> {
            for (int i = 0; i < 20_000; i++) {
                if (worker == 0) {
                    assertThat(write.tryLock()).isFalse();
                } else {
                    assertThat(i % 2 == 0 ? read.tryLock() : read.tryLock(0, TimeUnit.SECONDS))
                            .isTrue();
                    read.unlock();
                }
            }
        });
    }

    @Test
    @Tag("volume")
    void failingTriesAroundADowngradeLeaveItClean() throws Exception {
        inParallel(3, worker -> {
            for (int i = 0; i < 5_000; i++) {
                Lock tried = worker == 1 ? read : write;
                if (worker == 0) {
                    write.lock();
                    long written = ++left;
                    read.lock();
                    write.unlock();
                    assertThat(left).isEqualTo(written);
                    read.unlock();
                } else if (tried.tryLock()) {
                    if (tried == write) {
                        left++;
                    }
                    tried.unlock();
                }
            }
        });
        assertFree();
    }

    @Test
    void writerDowngradesPastAWaitingWriter() {
        write.lock();
        var writing = agent().start(write::lock).blocked();
        read.lock();
        write.unlock();
        writing.blocked();
        read.unlock();
        writing.get();
    }

    @Test
    void secondReadBehindAWaitingWriterDoesNotDeadlock() throws Exception {
        assumeTrue(kind.is("reentrant"));
        read.lock();
        var writing = agent().start(write::lock).blocked();
        read.lock();
        read.lockInterruptibly();
        for (int i = 0; i < 3; i++) {
            writing.blocked();
            read.unlock();
        }
        writing.get();
    }

    @Test
    void unlockOfAReadThatIsNotHeldChangesNothing() throws Exception {
        assertThatThrownBy(read::unlock).isInstanceOf(IllegalMonitorStateException.class);
        Agent reader = agent().run(read::lock);
        if (kind.is("reentrant")) {
            assertThatThrownBy(read::unlock).isInstanceOf(IllegalMonitorStateException.class);
        }
        assertThat(write.tryLock()).isFalse();
        reader.run(read::unlock);
        assertFree();
    }

    @Test
    void readLockHasNoConditions() {
        assertThatThrownBy(read::newCondition).isInstanceOf(UnsupportedOperationException.class);
    }

    @Test
    void fairLockServesReadersAndWritersInOrder() {
        assumeTrue(kind.is("fifo"));
        List<Integer> order = new CopyOnWriteArrayList<>();
        write.lock();
        var waits = IntStream.range(0, 6)
                .mapToObj(i -> agent().start(() -> {
                            Lock lock = i % 2 == 0 ? read : write;
                            lock.lock();
                            order.add(i);
                            lock.unlock();
                        })
                        .blocked())
                .toList();
        write.unlock();
        waits.forEach(Agent.Pending::get);
        assertThat(order).containsExactly(0, 1, 2, 3, 4, 5);
    }

    @Test
    void thousandsOfVirtualThreadsReadAtOnce() throws Exception {
        CountDownLatch allInside = new CountDownLatch(3_000);
        inParallel(virtualThreads(), 3_000, worker -> {
            read.lock();
            allInside.countDown();
            allInside.await();
            read.unlock();
        });
        assertFree();
    }
}
