package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Streams;
import java.io.InputStream;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The replacements, extended from another package as libraries extend the JDK's locks. */
@SuppressWarnings({"WaitNotInLoop", "serial"})
class SubclassTest extends ConcurrentTest {
    // The golden files name these two classes and their fields.

    static final class Pool extends ReentrantParkingLock {
        private static final long serialVersionUID = 1;

        final Condition ready = newCondition();
        int locks;

        Pool() {
            super(true);
        }

        @Override
        public void lock() {
            super.lock();
            locks++;
        }

        @Override
        protected Thread getOwner() {
            return super.getOwner();
        }

        List<Collection<Thread>> queues() {
            return List.of(getQueuedThreads(), getWaitingThreads(ready));
        }
    }

    static final class Cache extends ParkingReadWriteLock {
        private static final long serialVersionUID = 1;

        final Lock read = super.readLock();
        final Lock upgrade = upgradeLock();
        final Condition ready = writeLock().newCondition();
        int reads;

        @Override
        public ReadLock readLock() {
            reads++;
            return super.readLock();
        }

        @Override
        protected Thread getOwner() {
            return super.getOwner();
        }

        List<Collection<Thread>> queues() {
            return List.of(
                    getQueuedThreads(), getQueuedReaderThreads(), getQueuedWriterThreads(), getWaitingThreads(ready));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void ownerIsKnownHoweverTheLockWasTaken(boolean virtual) throws Exception {
        Agent holder = agent(virtual ? virtualThreads() : Thread::new);
        Pool pool = new Pool();
        Cache cache = new Cache();
        Map<Lock, Supplier<Thread>> owners = Map.of(pool, pool::getOwner, cache.writeLock(), cache::getOwner);
        owners.forEach((lock, owner) -> {
            for (Agent.Step way : List.<Agent.Step>of(
                    lock::lock,
                    lock::lockInterruptibly,
                    () -> assertThat(lock.tryLock()).isTrue(),
                    () -> {
                        lock.lock();
                        lock.newCondition().awaitNanos(1);
                    })) {
                holder.run(way).run(lock::lock).run(lock::unlock);
                assertThat(owner.get()).isSameAs(holder.thread());
                assertThat(lock.toString()).endsWith("[Locked by thread agent-0]");
                holder.run(lock::unlock);
                assertThat(owner.get()).isNull();
            }
            lock.lock();
            var wait = holder.start(lock::lockInterruptibly).blocked();
            lock.unlock();
            wait.get();
            assertThat(owner.get()).isSameAs(holder.thread());
        });
    }

    @Test
    void protectedMethodsListTheWaiters() {
        Agent sleeper = agent();
        Agent writer = agent();
        Agent reader = agent();
        Cache cache = new Cache();
        sleeper.run(cache.writeLock()::lock).start(cache.ready::await).blocked();
        cache.writeLock().lock();
        writer.start(cache.writeLock()::lockInterruptibly).blocked();
        reader.start(cache.read::lockInterruptibly).blocked();
        assertThat(cache.queues())
                .containsExactly(
                        List.of(writer.thread(), reader.thread()),
                        List.of(reader.thread()),
                        List.of(writer.thread()),
                        List.of(sleeper.thread()));
        cache.writeLock().unlock();

        Agent waiter = agent();
        Pool pool = new Pool();
        waiter.run(pool::lock).start(pool.ready::await).blocked();
        pool.lock();
        assertThat(pool.queues()).containsExactly(List.of(), List.of(waiter.thread()));
        pool.ready.signal();
        assertThat(pool.queues()).containsExactly(List.of(waiter.thread()), List.of());
        pool.unlock();
    }

    @Test
    void dataTypesCallTheOverrides() {
        Pool pool = new Pool();
        Mutex.of(0, pool).run(value -> {});
        assertThat(pool.locks).isOne();
        Cache cache = new Cache();
        RwLock.of(0, cache).runRead(value -> {});
        assertThat(cache.reads).isPositive();
    }

    @Test
    void toStringEndsAsTheJdksDoes() {
        ReentrantReadWriteLock jdk = new ReentrantReadWriteLock();
        ParkingReadWriteLock ours = new ParkingReadWriteLock();
        Map<Object, Object> pairs = Map.of(
                new ReentrantLock(),
                new ReentrantParkingLock(),
                jdk,
                ours,
                jdk.readLock(),
                ours.readLock(),
                jdk.writeLock(),
                ours.writeLock());
        Runnable compare = () -> pairs.forEach((theirs, own) ->
                assertThat(own.toString()).endsWith(theirs.toString().replaceFirst("^[^\\[]*", "")));
        compare.run();
        agent().run(() -> {
            jdk.writeLock().lock();
            ours.writeLock().lock();
            pairs.forEach((theirs, own) -> {
                if (theirs instanceof Lock lock) {
                    lock.lock();
                    ((Lock) own).lock();
                }
            });
        });
        compare.run();
    }

    private static void assertUsable(Pool pool) {
        assertThat(pool.isFair()).isTrue();
        assertThat(pool.isLocked()).isFalse();
        pool.lock();
        assertThat(pool.hasWaiters(pool.ready)).isFalse();
        pool.unlock();
    }

    private static void assertUsable(Cache cache) {
        assertThat(cache.read).isSameAs(cache.readLock());
        assertThat(cache.upgrade).isSameAs(cache.upgradeLock());
        cache.writeLock().lock();
        assertThat(cache.getOwner()).isSameAs(Thread.currentThread());
        assertThat(cache.hasWaiters(cache.ready)).isFalse();
        assertThat(cache.toString()).endsWith("[Write locks = 1, Read locks = 0]");
    }

    @Test
    void keepsItsFieldsWhicheverPartTheStreamReachesFirst() throws Exception {
        Pool pool = new Pool();
        pool.lock();
        for (Object first : List.of(pool, pool.ready)) {
            Pool copy = (Pool) Streams.copy(new Object[] {first, pool})[1];
            assertThat(copy.locks).isOne();
            assertUsable(copy);
        }
        Cache cache = new Cache();
        cache.read.lock();
        for (Object first : List.of(cache, cache.read, cache.writeLock(), cache.upgrade, cache.ready)) {
            assertUsable((Cache) Streams.copy(new Object[] {first, cache})[1]);
        }
    }

    @Test
    void goldenFilePinsTheForm() throws Exception {
        byte[] golden;
        try (InputStream in = getClass().getResourceAsStream("/golden/subclasses.ser")) {
            golden = in.readAllBytes();
        }
        assertThat(Streams.write(new Object[] {new Pool(), new Cache()})).isEqualTo(golden);
        Object[] read = (Object[]) Streams.read(golden);
        assertUsable((Pool) read[0]);
        assertUsable((Cache) read[1]);
    }
}
