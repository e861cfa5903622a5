package dev.latchkey.hostile;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A waiter lists the platform threads to show its holder in dumps. However many want that list, one makes it. */
@Tag("once")
@SuppressWarnings("LockNotBeforeTry")
class HolderSearchTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "othersAskAgain",
                "askingOutlastsTheTimers",
                "listThatNeverEndsLapses",
                "lateListIsStillRead",
                "newerHolderGetsANewList",
                "missingThreadIsSoughtOnce",
                "waitingHolderNeedsNoList",
                "timeoutMakesNoList",
                "thoseRefusedCanGiveUp",
                "listThatThrowsEndsNoWait"
            })
    void holds(String scene) throws Exception {
        List<String> flags = List.of("-XX:ActiveProcessorCount=1");
        assertThat(Fork.instrumented(Program.class, flags, scene)).isEqualTo("holds");
    }

    /** The library's clock stands nearly still unless a scene moves it, and the first list stops half made. */
    static final class Program extends ConcurrentTest {
        private final AtomicLong clock = new AtomicLong();
        private final List<Thread> listers = new CopyOnWriteArrayList<>();
        private final Semaphore stoppedLists = new Semaphore(0, true);
        private final Set<Thread> askers = ConcurrentHashMap.newKeySet();
        private final Map<Thread, Long> timersAfterAsking = new ConcurrentHashMap<>();
        private final Map<Thread, Lock> wanted = new ConcurrentHashMap<>();
        private final Agent holder = agent();
        private volatile int listsToStop = 1;
        private volatile boolean stoppedListsThrow;

        Program() {
            Faults.setNanoClock(real -> clock.incrementAndGet());
            Faults.watchEntries(site -> {
                if (site.equals("HolderSearch.find")) {
                    askers.add(Thread.currentThread());
                } else if (site.equals("Holders.<init>")) {
                    listers.add(Thread.currentThread());
                    if (listers.indexOf(Thread.currentThread()) < listsToStop) {
                        stoppedLists.acquireUninterruptibly();
                        if (stoppedListsThrow) {
                            throw new OutOfMemoryError("injected into a list");
                        }
                    }
                }
            });
            Faults.watchRechecks(nanos -> {
                if (askers.contains(Thread.currentThread())) {
                    timersAfterAsking.put(Thread.currentThread(), nanos);
                }
            });
        }

        public static void main(String[] args) throws Exception {
            Program.class.getDeclaredMethod(args[0]).invoke(new Program());
            System.out.println("holds");
        }

        private Agent startWaitingBehind(Agent inTheWay, Agent waiter) {
            Lock lock = new ReentrantParkingLock();
            inTheWay.run(lock::lock);
            wanted.put(waiter.thread(), lock);
            Faults.startWaiting(waiter, lock::lock);
            return waiter;
        }

        /** Returns once one waiter is stuck in the list, and all the others have asked for it and slept again. */
        private List<Agent> startAsking(int count, long afterMillis) {
            List<Agent> waiters = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                waiters.add(startWaitingBehind(holder, agent()));
            }
            clock.addAndGet(MILLISECONDS.toNanos(afterMillis));
            eventually(() -> stoppedLists.hasQueuedThreads() && timersAfterAsking.size() == count - 1);
            assertThat(listers).hasSize(1);
            return waiters;
        }

        private List<Thread> holdBackThoseRefused() {
            List<Thread> refused = List.copyOf(timersAfterAsking.keySet());
            refused.forEach(Faults::holdBack);
            eventually(() -> refused.stream().allMatch(thread -> thread.getState() == Thread.State.WAITING));
            return refused;
        }

        private void awaitName(Agent waiter) {
            eventually(() -> "agent-0".equals(waiter.ownerSeen()));
        }

        private void awaitTimers(long leastMillis, long mostMillis) {
            eventually(() -> timersAfterAsking.values().stream()
                    .map(NANOSECONDS::toMillis)
                    .allMatch(millis -> millis >= leastMillis && millis <= mostMillis));
        }

        void othersAskAgain() {
            List<Agent> waiters = startAsking(20, 100);
            awaitTimers(50, 55);
            clock.addAndGet(MILLISECONDS.toNanos(50));
            awaitTimers(70, 80);
            Agent lister = waiters.stream()
                    .filter(each -> listers.contains(each.thread()))
                    .findFirst()
                    .orElseThrow();
            List<Thread> others = holdBackThoseRefused();
            stoppedLists.release();
            awaitName(lister);
            System.gc(); // The list has to outlast this.
            others.forEach(Faults::letGo);
            waiters.forEach(this::awaitName);
            assertThat(listers).hasSize(1);
            awaitTimers(800, 850);
        }

        /** As after a long pause of the JVM. */
        void askingOutlastsTheTimers() {
            List<Agent> waiters = startAsking(2, 2_000);
            awaitTimers(500, 500);
            stoppedLists.release();
            waiters.forEach(this::awaitName);
            waiters.forEach(Agent::awaitDeepSleep);
        }

        void listThatNeverEndsLapses() {
            List<Agent> waiters = startAsking(2, 100);
            clock.addAndGet(MILLISECONDS.toNanos(125));
            awaitName(waiters.get(listers.get(0) == waiters.get(0).thread() ? 1 : 0));
            assertThat(listers).hasSize(2);
        }

        /** The second list is stuck too, so only the first, which has lapsed by then, can serve the third waiter. */
        void lateListIsStillRead() {
            listsToStop = 2;
            List<Agent> waiters = startAsking(3, 100);
            clock.addAndGet(MILLISECONDS.toNanos(125));
            eventually(() -> stoppedLists.getQueueLength() == 2);
            // Only asking after the lapse, and so being left with the second list, gives a timer this long.
            eventually(() -> timersAfterAsking.values().stream().anyMatch(nanos -> nanos > MILLISECONDS.toNanos(100)));
            stoppedLists.release();
            waiters.stream().filter(each -> each.thread() != listers.get(1)).forEach(this::awaitName);
        }

        void newerHolderGetsANewList() {
            List<Agent> waiters = startAsking(2, 100);
            int lister = listers.get(0) == waiters.get(0).thread() ? 0 : 1;
            Agent refused = waiters.get(1 - lister);
            holdBackThoseRefused();
            stoppedLists.release();
            awaitName(waiters.get(lister));
            Lock lock = wanted.get(refused.thread());
            holder.run(lock::unlock);
            clock.addAndGet(MILLISECONDS.toNanos(50)); // Its reservation lapses.
            Agent newcomer = agent().run(lock::lock);
            Faults.letGo(refused.thread());
            eventually(() -> newcomer.thread().getName().equals(refused.ownerSeen()));
        }

        void missingThreadIsSoughtOnce() throws InterruptedException {
            for (int i = 0; i < 20; i++) {
                Lock lock = new ReentrantParkingLock();
                Thread dying = new Thread(lock::lock);
                dying.start();
                dying.join();
                Faults.startWaiting(agent(), lock::lock);
            }
            clock.addAndGet(MILLISECONDS.toNanos(100));
            eventually(() -> stoppedLists.hasQueuedThreads() && timersAfterAsking.size() == 19);
            List<Thread> others = holdBackThoseRefused();
            stoppedLists.release();
            eventually(() -> timersAfterAsking.size() == 20);
            clock.addAndGet(MILLISECONDS.toNanos(50)); // The list is no longer fresh when they come back for it.
            others.forEach(Faults::letGo);
            awaitTimers(800, 900);
            assertThat(listers).hasSize(1);
        }

        void timeoutMakesNoList() {
            Lock lock = new ReentrantParkingLock();
            holder.run(lock::lock);
            var trying = Faults.startWaiting(
                    agent(), () -> assertThat(lock.tryLock(95, MILLISECONDS)).isFalse());
            clock.addAndGet(MILLISECONDS.toNanos(100));
            trying.get();
            assertThat(askers).isEmpty();
        }

        /** The list stays stuck throughout, and its claim does not lapse. */
        void thoseRefusedCanGiveUp() {
            startAsking(1, 100);
            ReentrantParkingLock lock = new ReentrantParkingLock();
            holder.run(lock::lock);
            Agent interrupted = agent();
            var waiting = Faults.startWaiting(interrupted, lock::lockInterruptibly);
            var trying = Faults.startWaiting(
                    agent(), () -> assertThat(lock.tryLock(95, MILLISECONDS)).isFalse());
            clock.addAndGet(MILLISECONDS.toNanos(91));
            eventually(() -> timersAfterAsking.size() == 2);
            interrupted.interrupt();
            assertThatThrownBy(waiting::get).isInstanceOf(InterruptedException.class);
            clock.addAndGet(MILLISECONDS.toNanos(5));
            trying.get();
            assertThat(listers).hasSize(1);
            assertThat(lock.hasQueuedThreads()).isFalse();
            holder.run(lock::unlock);
            assertThat(lock.tryLock()).isTrue();
        }

        void listThatThrowsEndsNoWait() {
            List<Agent> waiters = startAsking(2, 100);
            listsToStop = 0;
            stoppedListsThrow = true;
            stoppedLists.release();
            eventually(() -> timersAfterAsking.size() == 2);
            clock.addAndGet(MILLISECONDS.toNanos(125));
            waiters.forEach(this::awaitName);
        }

        void waitingHolderNeedsNoList() {
            Agent middle = agent();
            Agent last = startWaitingBehind(middle, agent());
            startWaitingBehind(holder, middle);
            clock.addAndGet(MILLISECONDS.toNanos(100));
            eventually(() -> stoppedLists.hasQueuedThreads() && "agent-1".equals(last.ownerSeen()));
            assertThat(listers).containsExactly(middle.thread());
        }
    }
}
