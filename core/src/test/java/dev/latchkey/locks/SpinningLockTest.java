package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.relax.Relax;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the spinning locks promise beyond the shared contracts. */
@SuppressWarnings("WaitNotInLoop")
class SpinningLockTest extends ConcurrentTest {
    private final RuntimeException failure = new ArithmeticException();

    static Stream<Function<Relax, Lock>> locks() {
        return Stream.of(
                SpinLock::new,
                SpinLock::padded,
                TicketLock::new,
                McsLock::new,
                BargingMcsLock::new,
                relax -> new SpinReadWriteLock(relax).writeLock());
    }

    /** Throws on the threads in {@code victims}, and counts that. */
    private Relax failingOn(Set<Thread> victims, CountDownLatch thrown) {
        return attempt -> {
            if (victims.contains(Thread.currentThread())) {
                thrown.countDown();
                throw failure;
            }
            Relax.ADAPTIVE.relax(attempt);
        };
    }

    @ParameterizedTest
    @MethodSource("locks")
    void throwingRelaxEndsOneWaitAndStrandsNobody(Function<Relax, Lock> factory) throws Exception {
        Agent victim = agent();
        CountDownLatch thrown = new CountDownLatch(1);
        Lock lock = factory.apply(failingOn(Set.of(victim.thread()), thrown));
        lock.lock();
        var ahead = agent().start(() -> passThrough(lock)).blocked();
        var failing = victim.start(lock::lock);
        thrown.await();
        var behind = agent().start(() -> passThrough(lock)).blocked();
        lock.unlock();
        assertThatThrownBy(failing::get).isSameAs(failure);
        ahead.get();
        behind.get();
        assertThat(lock.tryLock()).isTrue();
        assertThatThrownBy(() -> victim.call(() -> lock.tryLock(1, TimeUnit.DAYS)))
                .isSameAs(failure);
    }

    @ParameterizedTest
    @MethodSource("locks")
    void throwingRelaxCostsAConditionWaiterNeitherSignalNorLock(Function<Relax, Lock> factory) throws Exception {
        Agent victim = agent();
        CountDownLatch thrown = new CountDownLatch(1);
        Lock lock = factory.apply(failingOn(Set.of(victim.thread()), thrown));
        Condition condition = lock.newCondition();
        var wait = victim.run(lock::lock).start(condition::await).blocked();
        lock.lock();
        condition.signal();
        eventually(() -> victim.thread().getState() == Thread.State.TIMED_WAITING);
        lock.unlock();
        wait.get();
        victim.run(lock::unlock);
    }

    @ParameterizedTest
    @MethodSource("locks")
    void attemptsCountFromZeroAndNullIsRefused(Function<Relax, Lock> factory) {
        List<Integer> attempts = new CopyOnWriteArrayList<>();
        Lock lock = factory.apply(attempt -> {
            attempts.add(attempt);
            Relax.ADAPTIVE.relax(attempt);
        });
        lock.lock();
        var wait = agent().start(lock::lock).blocked();
        lock.unlock();
        wait.get();
        assertThat(attempts).startsWith(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
        assertThatNullPointerException().isThrownBy(() -> factory.apply(null)).withMessage("relax");
    }

    private static void passThrough(Lock lock) {
        lock.lock();
        lock.unlock();
    }

    @ParameterizedTest
    @ValueSource(longs = {Long.MAX_VALUE - 1, -2})
    void ticketsKeepTheirOrderAcrossTheWrap(long firstTicket) {
        TicketLock lock = new TicketLock(firstTicket);
        List<Integer> order = new ArrayList<>();
        assertThat(lock.tryLock()).isTrue();
        var waits = IntStream.range(0, 4)
                .mapToObj(i -> agent().start(() -> {
                            lock.lock();
                            order.add(i);
                            lock.unlock();
                        })
                        .blocked())
                .toList();
        lock.unlock();
        waits.forEach(Agent.Pending::get);
        assertThat(order).containsExactly(0, 1, 2, 3);
        assertThat(lock.tryLock()).isTrue();
    }

    @Test
    void mcsUnlockWaitsForASuccessorThatHasNotLinkedYet() {
        McsLock lock = new McsLock();
        Agent holder = agent().run(lock::lock);
        McsLock.Node successor = new McsLock.Node();
        McsLock.Node ahead = lock.swapTail(successor);
        var unlocking = holder.start(lock::unlock);
        eventually(() -> List.of(holder.thread().getStackTrace()).toString().contains("McsQueue.leave"));
        assertThat(successor.granted).isFalse();
        ahead.link(successor);
        unlocking.get();
        assertThat(successor.granted).isTrue();
        assertThat(lock.tryLock()).isFalse();
    }

    @Test
    void nodeInUseIsRefusedAndIsReusableAfterwards() {
        McsLock first = new McsLock();
        McsLock second = new McsLock();
        McsLock.Node node = new McsLock.Node();
        McsLock.Node spare = new McsLock.Node();
        first.lock(node);
        assertThatIllegalStateException().isThrownBy(() -> second.lock(node)).withMessageContaining("in use");
        assertThatIllegalStateException().isThrownBy(() -> second.tryLock(node));
        assertThatIllegalStateException().isThrownBy(() -> first.lock(spare)).withMessageContaining("not reentrant");
        assertThatThrownBy(() -> first.unlock(spare)).isInstanceOf(IllegalMonitorStateException.class);
        assertThatThrownBy(() -> agent().run(() -> first.unlock(node)))
                .isInstanceOf(IllegalMonitorStateException.class);
        assertThat(first.tryLock(spare)).isFalse();
        var wait = agent().start(() -> first.lock(spare)).blocked();
        first.unlock(node);
        wait.get();
        assertThat(second.tryLock(node)).isTrue();
        second.forceUnlock();
        second.lock(node);
    }

    @Test
    void nodeThatWasGrantedOnceWaitsAgainNextTime() {
        McsLock lock = new McsLock();
        McsLock.Node node = new McsLock.Node();
        Agent waiter = agent();
        for (int round = 0; round < 2; round++) {
            lock.lock();
            var wait = waiter.start(() -> lock.lock(node)).blocked();
            lock.unlock();
            wait.get();
            waiter.run(() -> lock.unlock(node));
        }
        assertThat(lock.isLocked()).isFalse();
    }

    @Test
    void nodeIsFreedWhenRelaxThrows() throws Exception {
        Agent victim = agent();
        CountDownLatch thrown = new CountDownLatch(1);
        McsLock lock = new McsLock(failingOn(Set.of(victim.thread()), thrown));
        McsLock.Node node = new McsLock.Node();
        lock.lock();
        var failing = victim.start(() -> lock.lock(node));
        thrown.await();
        lock.unlock();
        assertThatThrownBy(failing::get).isSameAs(failure);
        assertThat(lock.tryLock(node)).isTrue();
    }

    @Test
    void conditionWaitComesBackOnTheCallersNode() throws Exception {
        McsLock lock = new McsLock();
        McsLock.Node node = new McsLock.Node();
        lock.lock(node);
        assertThat(lock.newCondition().await(1, TimeUnit.NANOSECONDS)).isFalse();
        lock.unlock(node);
        assertThat(lock.tryLock(node)).isTrue();
    }

    @Test
    void spinReadsHaveNoOwnerAndTheUpgradeLockIsNotReentrant() {
        SpinReadWriteLock lock = new SpinReadWriteLock();
        lock.readLock().lock();
        lock.upgradeLock().lock();
        assertThatIllegalStateException().isThrownBy(lock.upgradeLock()::lock).withMessageContaining("not reentrant");
        assertThat(lock.toString()).contains("upgrade-locked by", "1 read");
        agent().run(lock.readLock()::unlock);
        lock.upgradeLock().unlock();
        assertThat(lock).hasToString("SpinReadWriteLock[unlocked]");
    }

    @Test
    void formerSpinWriterWaitsBehindAWriterLikeAnyReader() {
        SpinReadWriteLock lock = new SpinReadWriteLock();
        passThrough(lock.writeLock());
        agent().run(lock.readLock()::lock);
        agent().start(lock.writeLock()::lockInterruptibly).blocked();
        assertThat(lock.readLock().tryLock()).isFalse();
    }

    @Test
    void spinReadsStopAtTheirLimit() throws Exception {
        SpinReadWriteLock lock = new SpinReadWriteLock();
        var state = SpinReadWriteLock.class.getDeclaredField("state");
        state.setAccessible(true);
        state.setLong(lock, Integer.MAX_VALUE);
        assertThatIllegalStateException().isThrownBy(lock.readLock()::lock).withMessageContaining("2147483647");
        assertThat(lock).hasToString("SpinReadWriteLock[2147483647 reads]");
    }

    @Test
    void spinReadWriteLockShowsItsHolds() {
        SpinReadWriteLock lock = new SpinReadWriteLock();
        lock.writeLock().lock();
        lock.readLock().lock();
        assertThat(lock.isWriteLocked()).isTrue();
        lock.writeLock().unlock();
        agent().run(lock.readLock()::lock);
        assertThat(lock.isWriteLocked()).isFalse();
        assertThat(lock.getReadLockCount()).isEqualTo(2);
    }
}
