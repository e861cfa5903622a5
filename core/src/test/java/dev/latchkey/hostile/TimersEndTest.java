package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A long wait has no timer, and the watchdog does for it what timers did. */
@Tag("once")
@SuppressWarnings("WaitNotInLoop")
class TimersEndTest {
    enum Case {
        EVENT_HAS_NO_TIMER_AND_NO_WATCHDOG,
        LOCK_LOSES_ITS_TIMER_AND_THE_WATCHDOG_ENDS,
        WATCHDOG_REPEATS_A_FAILED_WAKE,
        WATCHDOG_REPEATS_THE_FAILED_WAKE_OF_AN_EVENT,
        WATCHDOG_PASSES_A_STALLED_WAITER,
        SIGNALLED_WAITER_PASSES_A_STALLED_ONE,
        WAITER_KEEPS_ITS_TIMER_WITHOUT_A_WATCHDOG,
        TIMED_OUT_AWAIT_SOON_LOOKS_AGAIN
    }

    @ParameterizedTest
    @EnumSource
    void holds(Case which) throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), which.name())).isEqualTo("holds");
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void manyVirtualThreadsLeaveTheirTimersToTheWatchdog() throws Exception {
        assertThat(Fork.instrumented(VirtualLine.class, List.of())).isEqualTo("holds");
    }

    static final class VirtualLine extends ConcurrentTest {
        public static void main(String[] args) throws Exception {
            List<Long> timers = new CopyOnWriteArrayList<>();
            Faults.watchRechecks(timers::add);
            Lock lock = new ReentrantParkingLock();
            lock.lock();
            Agent last = null;
            Agent.Pending<Void> waiting = null;
            for (int i = 0; i < 2_000; i++) {
                last = new VirtualLine().agent(virtualThreads());
                waiting = Faults.startWaiting(last, () -> Trials.pass(lock));
            }
            assertThat(timers).filteredOn(nanos -> nanos == Long.MAX_VALUE).hasSizeGreaterThan(1_000);
            Faults.failUnparksOf(last.thread());
            lock.unlock();
            eventually(() -> Faults.failedUnparks() > 0);
            Faults.allowUnparksOf(last.thread());
            waiting.get();
            System.out.println("holds");
        }
    }

    static final class Program extends ConcurrentTest {
        private final List<Lock> locks = List.of(
                new GuardLock(Mutex.of(0)),
                new ParkingLock(),
                new ReentrantParkingLock(),
                new ParkingReadWriteLock().writeLock());

        private record Sleeper(Thread thread, Agent.Pending<Void> waiting) {}

        public static void main(String[] args) throws Exception {
            Program program = new Program();
            switch (Case.valueOf(args[0])) {
                case EVENT_HAS_NO_TIMER_AND_NO_WATCHDOG -> program.events();
                case LOCK_LOSES_ITS_TIMER_AND_THE_WATCHDOG_ENDS -> program.longWaits();
                case WATCHDOG_REPEATS_A_FAILED_WAKE -> program.failedWakes(true);
                case WATCHDOG_REPEATS_THE_FAILED_WAKE_OF_AN_EVENT -> program.failedWakesOfEvents();
                case WATCHDOG_PASSES_A_STALLED_WAITER -> program.stalledWaiters();
                case SIGNALLED_WAITER_PASSES_A_STALLED_ONE -> program.signalledWaiters();
                case WAITER_KEEPS_ITS_TIMER_WITHOUT_A_WATCHDOG -> program.failedWakes(false);
                case TIMED_OUT_AWAIT_SOON_LOOKS_AGAIN -> program.timedOutAwait();
            }
            System.out.println("holds");
        }

        private static boolean hasWatchdog() {
            return Thread.getAllStackTraces().keySet().stream()
                    .anyMatch(thread -> thread.getName().equals("latchkey-watchdog"));
        }

        private Sleeper sleepIn(Agent.Step step) {
            Agent agent = agent();
            return new Sleeper(agent.thread(), Faults.startWaiting(agent, step).blocked());
        }

        /** Queues one more thread on each lock. */
        private List<Sleeper> queue() {
            return locks.stream().map(lock -> sleepIn(() -> Trials.pass(lock))).toList();
        }

        private static void awaitUntimed(List<Sleeper> sleepers) {
            eventually(() -> sleepers.stream().allMatch(each -> each.thread().getState() == Thread.State.WAITING));
        }

        private static List<String> untimedEvents() {
            // A lockWhen retests, a Lazy waits for a lock, and a spinning lock is polled.
            return Event.all().keySet().stream()
                    .filter(name ->
                            !List.of("lockWhen", "await", "Lazy", "Task.join").contains(name))
                    .toList();
        }

        private void events() throws Exception {
            List<Long> timers = new CopyOnWriteArrayList<>();
            Faults.watchRechecks(timers::add);
            for (String name : untimedEvents()) {
                sleepIn(Event.all().get(name).call().waiting());
            }
            assertThat(timers).isNotEmpty().containsOnly(Long.MAX_VALUE);
            assertThat(hasWatchdog()).isFalse();
        }

        private void longWaits() {
            locks.forEach(Lock::lock);
            List<Sleeper> sleepers =
                    Stream.concat(queue().stream(), queue().stream()).toList();
            awaitUntimed(sleepers);
            assertThat(hasWatchdog()).isTrue();
            locks.forEach(Lock::unlock);
            sleepers.forEach(each -> each.waiting().get());
            eventually(() -> !hasWatchdog());
        }

        private void failedWakes(boolean threadsStart) {
            List<Long> timers = new CopyOnWriteArrayList<>();
            Faults.watchRechecks(timers::add);
            if (!threadsStart) {
                Faults.failNewThreads();
            }
            locks.forEach(Lock::lock);
            List<Sleeper> sleepers = queue();
            if (threadsStart) {
                awaitUntimed(sleepers);
            } else {
                eventually(() -> Faults.failedThreads() >= 2 * sleepers.size());
                assertThat(timers).doesNotContain(Long.MAX_VALUE);
            }
            sleepers.forEach(each -> Faults.failUnparksOf(each.thread()));
            locks.forEach(Lock::unlock);
            assertThat(Faults.failedUnparks()).isPositive();
            sleepers.forEach(each -> Faults.allowUnparksOf(each.thread()));
            sleepers.forEach(each -> each.waiting().get());
        }

        private void failedWakesOfEvents() throws Exception {
            List<Sleeper> sleepers = new ArrayList<>();
            for (String name : untimedEvents()) {
                Event event = Event.all().get(name).call();
                Sleeper sleeper = sleepIn(event.waiting());
                Faults.failUnparksOf(sleeper.thread());
                event.bringing().run();
                Faults.allowUnparksOf(sleeper.thread());
                sleepers.add(sleeper);
            }
            assertThat(Faults.failedUnparks()).isPositive();
            sleepers.forEach(each -> each.waiting().get());
        }

        private void stalledWaiters() {
            locks.forEach(Lock::lock);
            List<Sleeper> stuck =
                    Stream.concat(queue().stream(), queue().stream()).toList();
            List<Sleeper> behind = queue();
            awaitUntimed(stuck);
            awaitUntimed(behind);
            stuck.forEach(each -> Faults.holdBack(each.thread()));
            locks.forEach(Lock::unlock);
            behind.forEach(each -> each.waiting().get());
        }

        /** The first signals wake their waiters, and the later ones leave that to the watchdog. */
        private void signalledWaiters() {
            for (int waiters : new int[] {2, 300}) {
                Lock lock = new ReentrantParkingLock();
                Condition condition = lock.newCondition();
                List<Sleeper> sleepers = Stream.generate(() -> sleepIn(() -> {
                            lock.lock();
                            condition.await();
                            lock.unlock();
                        }))
                        .limit(waiters)
                        .toList();
                sleepers.subList(0, waiters - 1).forEach(each -> Faults.holdBack(each.thread()));
                lock.lock();
                condition.signalAll();
                lock.unlock();
                assertThat(waiters == 2 || hasWatchdog()).isTrue();
                sleepers.get(waiters - 1).waiting().get();
            }
        }

        /** Its next look covers the release of an unfenced lock, however long it has slept on the condition. */
        private void timedOutAwait() {
            Lock lock = new ParkingLock();
            Condition condition = lock.newCondition();
            Agent waiter = agent().run(lock::lock);
            AtomicLong clock = new AtomicLong();
            Faults.setNanoClock(real -> clock.incrementAndGet());
            Faults.holdBack(waiter.thread());
            Faults.startWaiting(waiter, () -> condition.awaitNanos(200_000_000));
            lock.lock();
            clock.addAndGet(200_000_000);
            List<Long> timers = new CopyOnWriteArrayList<>();
            Faults.watchRechecks(timers::add);
            Faults.letGo(waiter.thread());
            eventually(() -> timers.stream().anyMatch(nanos -> nanos != Long.MAX_VALUE));
            assertThat(timers.stream()
                            .filter(nanos -> nanos != Long.MAX_VALUE)
                            .findFirst()
                            .orElseThrow())
                    .isLessThanOrEqualTo(1_000_000);
        }
    }
}
