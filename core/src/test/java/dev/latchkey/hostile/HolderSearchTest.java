package dev.latchkey.hostile;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.lang.management.ManagementFactory;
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
            strings = {"othersAskAgain", "listThatNeverEndsLapses", "waitingHolderNeedsNoList", "timeoutMakesNoList"})
    void holds(String scene) throws Exception {
        List<String> flags = List.of("-XX:ActiveProcessorCount=1", "-Xmn256m");
        assertThat(Fork.instrumented(Program.class, flags, scene)).isEqualTo("holds");
    }

    /** The library's clock stands nearly still unless a scene moves it, and the first list stops half made. */
    static final class Program extends ConcurrentTest {
        private final AtomicLong clock = new AtomicLong();
        private final List<Thread> listers = new CopyOnWriteArrayList<>();
        private final Semaphore firstList = new Semaphore(0);
        private final Set<Thread> askers = ConcurrentHashMap.newKeySet();
        private final Map<Thread, Long> timersAfterAsking = new ConcurrentHashMap<>();
        private final Agent holder = agent();

        Program() {
            Faults.setNanoClock(real -> clock.incrementAndGet());
            Faults.watchEntries(site -> {
                if (site.equals("Holders.findLately")) {
                    askers.add(Thread.currentThread());
                } else if (site.equals("Holders.<init>")) {
                    listers.add(Thread.currentThread());
                    if (listers.get(0) == Thread.currentThread()) {
                        firstList.acquireUninterruptibly();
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

        private static String ownerSeenBy(Agent waiter) {
            return ManagementFactory.getThreadMXBean()
                    .getThreadInfo(ThreadIds.of(waiter.thread()))
                    .getLockOwnerName();
        }

        private Agent startWaitingBehind(Agent inTheWay, Agent waiter) {
            Lock lock = new ReentrantParkingLock();
            inTheWay.run(lock::lock);
            Faults.startWaiting(waiter, lock::lock);
            return waiter;
        }

        /** Returns once one waiter is stuck in the list, and all the others have asked for it and slept again. */
        private List<Agent> startAsking(int count) {
            List<Agent> waiters = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                waiters.add(startWaitingBehind(holder, agent()));
            }
            clock.addAndGet(MILLISECONDS.toNanos(100));
            eventually(() -> firstList.hasQueuedThreads() && timersAfterAsking.size() == count - 1);
            assertThat(listers).hasSize(1);
            return waiters;
        }

        void othersAskAgain() {
            List<Agent> waiters = startAsking(20);
            assertThat(timersAfterAsking.values()).allMatch(nanos -> nanos < MILLISECONDS.toNanos(60));
            System.gc(); // Leaves room, so that no collection takes the list before all have read it.
            firstList.release();
            for (Agent waiter : waiters) {
                eventually(() -> "agent-0".equals(ownerSeenBy(waiter)));
            }
            assertThat(listers).hasSize(1);
            eventually(() -> timersAfterAsking.values().stream().allMatch(nanos -> nanos > MILLISECONDS.toNanos(800)));
        }

        void listThatNeverEndsLapses() {
            List<Agent> waiters = startAsking(2);
            Agent other = waiters.get(listers.contains(waiters.get(0).thread()) ? 1 : 0);
            clock.addAndGet(MILLISECONDS.toNanos(125));
            eventually(() -> "agent-0".equals(ownerSeenBy(other)));
            assertThat(listers).hasSize(2);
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

        void waitingHolderNeedsNoList() {
            Agent middle = agent();
            Agent last = startWaitingBehind(middle, agent());
            startWaitingBehind(holder, middle);
            clock.addAndGet(MILLISECONDS.toNanos(100));
            eventually(() -> firstList.hasQueuedThreads() && "agent-1".equals(ownerSeenBy(last)));
            assertThat(listers).containsExactly(middle.thread());
        }
    }
}
