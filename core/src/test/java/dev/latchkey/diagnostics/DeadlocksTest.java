package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.readwrite.ReadPlaces;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("WaitNotInLoop")
class DeadlocksTest extends ConcurrentTest {
    private final Lock a = new ParkingLock();
    private final Lock b = new ReentrantParkingLock();
    private final ParkingReadWriteLock shared = new ParkingReadWriteLock();

    private static long[] seenByTheJvm() {
        return Objects.requireNonNullElse(ManagementFactory.getThreadMXBean().findDeadlockedThreads(), new long[0]);
    }

    /** Every wait here is interruptible, so that stopping the agents ends it. */
    @AfterEach
    void leavesNoDeadlock() {
        stopAgents();
        eventually(() -> Deadlocks.find().isEmpty() && seenByTheJvm().length == 0);
    }

    private static void waitFor(Agent agent, Lock lock) {
        agent.start(lock::lockInterruptibly).blocked();
    }

    private static Deadlocks.Cycle theCycleOf(Agent... agents) {
        List<Deadlocks.Cycle> cycles = new ArrayList<>();
        eventually(() -> cycles.addAll(Deadlocks.find()));
        assertThat(cycles).hasSize(1);
        assertThat(cycles.get(0).threads())
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(agents).map(Agent::thread).toList());
        return cycles.get(0);
    }

    @Test
    @SuppressWarnings("MustBeClosedChecker")
    void mutexIsPrintedAsTheSameObjectAsInWaits() {
        Mutex<Integer> mutex = Mutex.of(0).named("printed");
        Agent first = agent().run(mutex::lock);
        Agent second = agent().run(b::lock);
        waitFor(first, b);
        second.start(mutex::lockInterruptibly).blocked();
        String printed = "Mutex@" + Integer.toHexString(System.identityHashCode(mutex)) + " \"printed\"";
        assertThat(theCycleOf(first, second).toString()).contains(printed);
        assertThat(Rivalry.waitsFor("printed").toString()).contains(printed);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Tag("volume")
    void reportSaysWhoWaitsForWhatAndWhere(boolean virtual) throws Exception {
        ThreadFactory factory = virtual ? virtualThreads() : Thread::new;
        Agent first = agent(factory).run(a::lock);
        Agent second = agent(factory).run(b::lock);
        waitFor(agent(factory), a);
        waitFor(first, b);
        assertThat(Deadlocks.find()).isEmpty();
        waitFor(second, a);
        Stream.of(first, second).forEach(Agent::awaitDeepSleep);
        Deadlocks.Cycle cycle = theCycleOf(first, second);
        assertThat(cycle.locks()).containsExactlyInAnyOrder(a, b);
        assertThat(cycle.toString())
                .containsPattern("\"agent-0\" #\\d+ waits for ReentrantParkingLock@\\w+, held by \"agent-1\"")
                .containsPattern("\"agent-1\" #\\d+ waits for ParkingLock@\\w+, held by \"agent-0\"");
        assertThat(cycle.waits()).hasSize(2).allSatisfy(wait -> {
            assertThat(wait.stack().toString()).contains("LockSupport", "lockInterruptibly");
            assertThat(wait.toString().lines().toList().get(1)).matches("\tat .*\\.lockInterruptibly\\(.*");
        });
    }

    @Test
    @Tag("once")
    void jvmAndJstackSeeACycleUntilAMemberLeaves() throws Exception {
        Agent first = agent().run(a::lock);
        Agent second = agent().run(b::lock);
        Agent third = agent().run(shared.writeLock()::lock);
        waitFor(first, b);
        waitFor(second, shared.readLock());
        var leaving = third.start(a::lockInterruptibly).blocked();
        eventually(() -> seenByTheJvm().length == 3);
        Stream.of(first, second, third).forEach(Agent::awaitDeepSleep);
        assertThat(Jvm.threadDump(ProcessHandle.current()).lines()).contains("Found one Java-level deadlock:");

        third.interrupt();
        eventually(leaving::isDone);
        assertThat(seenByTheJvm()).isEmpty();
        waitFor(third, a);
        eventually(() -> seenByTheJvm().length == 3);
    }

    @Test
    void edgeThatHasGoneCannotCloseACycleWithAJdkLock() {
        Lock jdk = new ReentrantLock();
        Agent first = agent().run(a::lock).run(jdk::lock);
        Agent second = agent().run(b::lock);
        Agent heir = agent();
        waitFor(heir, b);
        waitFor(first, b);
        var leaving = second.start(a::lockInterruptibly).blocked();
        eventually(() -> seenByTheJvm().length >= 2);
        second.interrupt();
        eventually(leaving::isDone);
        waitFor(second.run(b::unlock), jdk);
        assertThat(seenByTheJvm()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void writerWaitsForAReaderAndANewReaderBehindIt(ReadPlaces.Place place) {
        Agent reader = agent().run(() -> ReadPlaces.steer(ReadPlaces.of(shared), place, shared.readLock()::lock));
        Agent writer = agent();
        Agent late = agent().run(a::lock);
        waitFor(writer, shared.writeLock());
        waitFor(late, shared.readLock());
        assertThat(Deadlocks.find()).isEmpty();
        waitFor(reader, a);
        assertThat(theCycleOf(reader, writer, late).toString())
                .containsPattern("waits for the read lock of ParkingReadWriteLock@\\w+, behind \"agent-1\"")
                .containsPattern("waits for the write lock of ParkingReadWriteLock@\\w+, held by \"agent-0\"");
    }

    /** The search starts from the threads in order of id, and must report the cycle once from any of them. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void upgradeWaitsForAReaderThatWaitsForAnotherUpgrader(int rotation) {
        List<Agent> agents = Arrays.asList(agent(), agent(), agent());
        Collections.rotate(agents, rotation);
        Agent reader = agents.get(0).run(shared.readLock()::lock);
        Agent upgrader = agents.get(1).run(shared.upgradeLock()::lock);
        Agent next = agents.get(2).run(a::lock);
        waitFor(next, shared.upgradeLock());
        waitFor(reader, a);
        assertThat(Deadlocks.find()).isEmpty();
        waitFor(upgrader, shared.writeLock());
        assertThat(theCycleOf(reader, upgrader, next).toString()).contains("the upgrade lock of");
    }

    @ParameterizedTest
    @CsvSource({"write, read", "write, write", "write, upgrade", "upgrade, write", "upgrade, upgrade"})
    void ownerOfAReadWriteLockIsInTheWay(String held, String wanted) {
        Map<String, Lock> modes =
                Map.of("read", shared.readLock(), "write", shared.writeLock(), "upgrade", shared.upgradeLock());
        Agent owner = agent().run(modes.get(held)::lock);
        Agent other = agent().run(a::lock);
        waitFor(other, modes.get(wanted));
        waitFor(owner, a);
        assertThat(theCycleOf(owner, other).toString())
                .containsPattern("the " + wanted + " lock of ParkingReadWriteLock@\\w+, held by \"agent-0\"");
    }

    @Test
    void readerBehindAnUpgradeIsNotSaidToWaitForItsHold() {
        Agent reader = agent().run(shared.readLock()::lock);
        Agent upgrader = agent().run(shared.upgradeLock()::lock);
        Agent late = agent().run(a::lock);
        waitFor(upgrader, shared.writeLock());
        waitFor(late, shared.readLock());
        waitFor(reader, a);
        assertThat(theCycleOf(reader, upgrader, late).toString())
                .containsPattern("the read lock of ParkingReadWriteLock@\\w+, behind \"agent-1\"");
    }

    @Test
    void writerDoesNotWaitForThreadsThatDoNotRead() {
        agent().run(shared.readLock()::lock);
        waitFor(agent().run(a::lock), shared.writeLock());
        waitFor(agent(), a);
        assertThat(Deadlocks.find()).isEmpty();
    }

    @Test
    void bystandersDoNotHideACycle() {
        agent().run(shared.upgradeLock()::lock);
        Condition condition = b.newCondition();
        for (int i = 0; i < 4; i++) {
            agent().run(shared.readLock()::lock)
                    .run(b::lock)
                    .start(() -> {
                        try {
                            condition.await();
                        } finally {
                            b.unlock();
                        }
                    })
                    .blocked();
        }
        Agent reader = agent().run(shared.readLock()::lock).run(b::lock);
        Agent writer = agent().run(a::lock);
        waitFor(reader, a);
        waitFor(writer, shared.writeLock());
        theCycleOf(reader, writer);
    }

    @Test
    void signalledWaiterIsWaitingForTheLock() {
        Condition condition = b.newCondition();
        Agent sleeper = agent().run(a::lock).run(b::lock);
        sleeper.start(condition::await).blocked();
        Agent signaller = agent().run(b::lock);
        var early = signaller.start(a::lockInterruptibly).blocked();
        assertThat(Deadlocks.find()).isEmpty();
        signaller.interrupt();
        eventually(early::isDone);
        waitFor(signaller.run(condition::signal), a);
        theCycleOf(sleeper, signaller);
        eventually(() -> seenByTheJvm().length == 2);
    }

    @Test
    void cycleThatEndsWhileItsStacksAreTakenIsNotReported() {
        AtomicReference<Runnable> onStackTaken = new AtomicReference<>(() -> {});
        Agent first = agent(body -> new Thread(body) {
                    @Override
                    public StackTraceElement[] getStackTrace() {
                        onStackTaken.getAndSet(() -> {}).run();
                        return super.getStackTrace();
                    }
                })
                .run(a::lock);
        Agent second = agent().run(b::lock);
        waitFor(first, b);
        var leaving = second.start(a::lockInterruptibly).blocked();
        theCycleOf(first, second);
        onStackTaken.set(() -> {
            second.interrupt();
            eventually(leaving::isDone);
        });
        assertThat(Deadlocks.find()).isEmpty();
    }

    @Test
    void onlyLongTimeoutsCount() throws Exception {
        Agent first = agent().run(a::lock);
        Agent second = agent().run(b::lock);
        first.ask(() -> b.tryLock(1, TimeUnit.HOURS)).blocked();
        var brief = second.ask(() -> a.tryLock(50, TimeUnit.MILLISECONDS));
        while (!brief.isDone()) {
            assertThat(Deadlocks.find()).isEmpty();
        }
        waitFor(second, a);
        theCycleOf(first, second);
    }

    @Test
    @Tag("once")
    void busyLocksTakenInOneOrderAreNeverReported() throws Exception {
        AtomicInteger working = new AtomicInteger(6);
        inParallel(7, worker -> {
            while (worker == 6 && working.get() > 0) {
                assertThat(Deadlocks.find()).isEmpty();
                assertThat(seenByTheJvm()).isEmpty();
                Scheduler.nap(100_000);
            }
            Random random = new Random(worker);
            for (int i = 0; i < 600 && worker < 6; i++) {
                List<List<Lock>> modes = List.of(
                        List.of(shared.readLock()),
                        List.of(shared.writeLock()),
                        List.of(shared.upgradeLock(), shared.writeLock()));
                List<Lock> locks = new ArrayList<>(random.nextBoolean() ? List.of(a) : List.of());
                locks.addAll(modes.get(random.nextInt(3)));
                locks.addAll(random.nextBoolean() ? List.of(b) : List.of());
                locks.forEach(Lock::lock);
                Scheduler.nap(i % 4 == 0 ? 1_000 : 0);
                locks.forEach(Lock::unlock);
            }
            working.addAndGet(worker < 6 ? -1 : 0);
        });
    }

    @Test
    @Tag("once")
    void flightRecordingShowsTheLockAsTheBlocker(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("waits.jfr");
        try (Recording recording = new Recording()) {
            recording.enable("jdk.ThreadPark").withoutThreshold();
            recording.start();
            for (Lock lock : List.of(a, b, shared.writeLock())) {
                lock.lock();
                var wait = agent().start(lock::lock).blocked();
                lock.unlock();
                wait.get();
            }
            recording.dump(file);
        }
        assertThat(RecordingFile.readAllEvents(file).stream()
                        .filter(event -> event.hasField("parkedClass"))
                        .map(event -> event.getClass("parkedClass"))
                        .filter(Objects::nonNull)
                        .map(type -> type.getName()))
                .contains(
                        ParkingLock.class.getName(),
                        ReentrantParkingLock.class.getName(),
                        ParkingReadWriteLock.class.getName());
    }
}
