package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.Mutex;
import dev.latchkey.MutexGuard;
import dev.latchkey.Once;
import dev.latchkey.RwLock;
import dev.latchkey.diagnostics.Contention.Profile;
import dev.latchkey.diagnostics.Contention.Site;
import dev.latchkey.diagnostics.Rivalry.Sides;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Its bounds on time follow from the order of its steps, so they hold on a machine of any speed. */
@SuppressWarnings({"try", "MustBeClosedChecker"})
class ContentionTest extends ConcurrentTest {
    private static final Duration HOLD = Duration.ofMillis(20);

    private final String name = UUID.randomUUID().toString();
    private final Profile profile = Contention.start();

    @AfterEach
    void stop() {
        profile.close();
    }

    @ParameterizedTest
    @EnumSource
    void holderIsChargedWhatAllWaited(Rivalry rivalry) {
        chargeOneHold(rivalry, Thread::new);
    }

    @ParameterizedTest
    @EnumSource
    void virtualHolderIsChargedToo(Rivalry rivalry) throws Exception {
        chargeOneHold(rivalry, virtualThreads());
    }

    private void chargeOneHold(Rivalry rivalry, ThreadFactory threads) {
        Sides sides = rivalry.on(name);
        long start = System.nanoTime();
        agent(threads).run(() -> guilty(sides, 3, () -> letPass(HOLD)));
        Duration all = Duration.ofNanos(System.nanoTime() - start).multipliedBy(3);
        Site site = siteOf(profile, "guilty");
        assertThat(site.waitCaused()).isGreaterThanOrEqualTo(HOLD.multipliedBy(3));
        assertThat(site.holds()).isOne();
        assertThat(total(profile)).isLessThanOrEqualTo(all);
        assertThat(site.stack())
                .extracting(StackTraceElement::getClassName)
                .filteredOn(type -> type.startsWith("dev.latchkey."))
                .allMatch(type -> type.matches(".*\\.(ContentionTest|Agent)"));
    }

    /** Holds the lock, with so many threads queued, {@code during} a step. Returns once they have all had it. */
    private void guilty(Sides sides, int waiters, Agent.Step during) throws Exception {
        List<Agent.Pending<Void>> waits;
        try (AutoCloseable hold = sides.holder().call()) {
            waits = queue(sides, waiters);
            during.run();
        }
        waits.forEach(Agent.Pending::get);
    }

    private List<Agent.Pending<Void>> queue(Sides sides, int waiters) {
        List<Agent.Pending<Void>> waits = new ArrayList<>();
        for (int i = 0; i < waiters; i++) {
            waits.add(agent().start(() -> sides.waiter().call().close()).blocked());
        }
        return waits;
    }

    private List<Site> sites(Profile of) {
        return of.sites().stream()
                .filter(site -> site.lockName().equals(Optional.of(name)))
                .toList();
    }

    private Duration total(Profile of) {
        return sites(of).stream().map(Site::waitCaused).reduce(Duration.ZERO, Duration::plus);
    }

    private Site siteOf(Profile of, String method) {
        List<Site> found = sites(of).stream()
                .filter(site -> site.stack().get(0).getMethodName().equals(method))
                .toList();
        assertThat(found).as("%s in %s", method, of).hasSize(1);
        return found.get(0);
    }

    @Test
    void locksThatNobodyWaitsForHaveNoSite() throws Exception {
        Rivalry.MUTEX.on(name).holder().call().close();
        assertThat(sites(profile)).isEmpty();
        try (Profile empty = Contention.start()) {
            empty.close();
            assertThat(empty.sites()).isEmpty();
            assertThat(empty.toString()).startsWith("No hold that has ended made a thread wait");
            assertThat(collapsed(empty)).isEmpty();
        }
    }

    @Test
    void saysThatThreadsAreStillWaiting() throws Exception {
        guilty(Rivalry.MUTEX.on(name), 2, () -> {
            assertThat(profile.toString()).contains("threads were still waiting");
            profile.close();
        });
        assertThat(sites(profile)).isEmpty();
        assertThat(profile.toString()).contains("threads were still waiting");
    }

    @Test
    void ofSeveralReadersTheOneThatLetsTheWriterInIsCharged() throws Exception {
        RwLock<Integer> lock = RwLock.of(0).named(name);
        Agent early = agent();
        AutoCloseable read = early.call(lock::read);
        guilty(new Sides(lock::read, lock::write), 1, () -> {
            letPass(HOLD);
            early.run(read::close);
        });
        assertThat(sites(profile)).hasSize(1);
        assertThat(siteOf(profile, "guilty").waitCaused()).isGreaterThanOrEqualTo(HOLD);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void waitThatWasGivenUpIsCharged(int kind) throws Exception {
        Mutex<Integer> mutex = Mutex.of(0).named(name);
        RwLock<Integer> shared = RwLock.of(0).named(name);
        Sides sides = List.of(
                        new Sides(mutex::lock, mutex::lockInterruptibly),
                        new Sides(shared::write, shared::readInterruptibly),
                        new Sides(shared::read, shared::writeInterruptibly))
                .get(kind);
        guilty(sides, 0, () -> giveUpAfterAHold(sides.waiter()));
        assertThat(siteOf(profile, "guilty").waitCaused()).isGreaterThanOrEqualTo(HOLD);
    }

    private void giveUpAfterAHold(Callable<AutoCloseable> take) {
        Agent waiter = agent();
        Agent.Pending<AutoCloseable> wait = waiter.ask(take).blocked();
        letPass(HOLD);
        waiter.interrupt();
        assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
    }

    @Test
    void readerIsChargedForAWriterThatGaveUpThoughOthersComeAndGo() throws Exception {
        RwLock<Integer> lock = RwLock.of(0).named(name);
        Agent earlier = agent();
        AutoCloseable write = earlier.call(lock::write);
        List<Agent.Pending<Void>> waits = queue(new Sides(null, lock::read), 1);
        earlier.run(write::close);
        waits.forEach(Agent.Pending::get);
        guilty(new Sides(lock::read, null), 0, () -> {
            Agent writer = agent();
            Agent.Pending<AutoCloseable> wait =
                    writer.<AutoCloseable>ask(lock::writeInterruptibly).blocked();
            Agent.Pending<Void> reader = agent().start(() -> lock.read().close());
            letPass(HOLD);
            writer.interrupt();
            assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
            reader.get();
            agent().run(() -> lock.read().close());
        });
        assertThat(siteOf(profile, "guilty").waitCaused()).isGreaterThanOrEqualTo(HOLD);
    }

    @Test
    void ownerIsChargedForAWriterThatGaveUpThoughReadsRushBy() throws Exception {
        RwLock<Integer> lock = RwLock.of(0).named(name);
        guilty(
                new Sides(lock::upgradeableRead, null),
                0,
                () -> agent().run(() -> {
                    giveUpAfterAHold(lock::writeInterruptibly);
                    for (int i = 0; i < 200_000; i++) {
                        lock.read().close();
                    }
                }));
        assertThat(siteOf(profile, "guilty").waitCaused()).isGreaterThanOrEqualTo(HOLD);
    }

    @Test
    void soIsAnOwnerWhoseClassOverridesItsId() {
        agent(work -> new Thread(work) {
                    @Override
                    @SuppressWarnings("deprecation")
                    public long getId() {
                        return 1;
                    }
                })
                .run(this::ownerIsChargedForAWriterThatGaveUpThoughReadsRushBy);
    }

    @Test
    void holdsThatAreInNobodysWayAreNotCharged() throws Exception {
        ParkingReadWriteLock lock = new ParkingReadWriteLock().named(name);
        Callable<AutoCloseable> write = Rivalry.taking(lock.writeLock());
        Callable<AutoCloseable> upgrade = Rivalry.taking(lock.upgradeLock());
        Agent.Step read = () -> Rivalry.taking(lock.readLock()).call().close();
        guilty(new Sides(write, write), 1, () -> {
            letPass(HOLD);
            read.run();
            upgrade.call().close();
        });
        guilty(new Sides(upgrade, upgrade), 1, () -> {
            agent().run(read);
            letPass(HOLD);
            read.run();
        });
        assertThat(sites(profile))
                .hasSize(2)
                .allMatch(site -> site.stack().get(0).getMethodName().equals("guilty"))
                .allMatch(site -> site.waitCaused().compareTo(HOLD) >= 0);
    }

    @Test
    @SuppressWarnings({"WaitNotInLoop", "LockNotBeforeTry"})
    void conditionCountsOnlyFromItsSignal() throws Exception {
        Lock lock = new ReentrantParkingLock().named(name);
        Condition ready = lock.newCondition();
        Agent.Pending<Void> waiter = agent().run(lock::lock)
                .start(() -> {
                    ready.await();
                    lock.unlock();
                })
                .blocked();
        letPass(HOLD.multipliedBy(3));
        long start = System.nanoTime();
        guilty(new Sides(Rivalry.taking(lock), null), 0, () -> {
            ready.signal();
            letPass(HOLD);
        });
        waiter.get();
        Duration sinceSignal = Duration.ofNanos(System.nanoTime() - start);
        assertThat(siteOf(profile, "guilty").waitCaused()).isBetween(HOLD, sinceSignal);
    }

    @Test
    @SuppressWarnings("WaitNotInLoop")
    void awaitEndsAHold() throws Exception {
        Lock lock = new ReentrantParkingLock().named(name);
        guilty(new Sides(Rivalry.taking(lock), Rivalry.taking(lock)), 1, () -> {
            letPass(HOLD);
            awaitBriefly(lock.newCondition());
        });
        assertThat(siteOf(profile, "awaitBriefly").waitCaused()).isGreaterThanOrEqualTo(HOLD);
    }

    @SuppressWarnings("WaitNotInLoop")
    private static void awaitBriefly(Condition never) throws InterruptedException {
        never.awaitNanos(BRIEF.toNanos());
    }

    @Test
    void detachedGuardIsChargedWhereItIsClosed() throws Exception {
        Mutex<Integer> mutex = Mutex.of(0).named(name);
        MutexGuard<Integer> guard = mutex.lock();
        List<Agent.Pending<Void>> waits = queue(new Sides(null, mutex::lock), 1);
        AutoCloseable detached = guard.detach();
        letPass(HOLD);
        agent().run(() -> closeElsewhere(detached));
        waits.forEach(Agent.Pending::get);
        assertThat(siteOf(profile, "closeElsewhere").waitCaused()).isGreaterThanOrEqualTo(HOLD);
    }

    private static void closeElsewhere(AutoCloseable guard) throws Exception {
        guard.close();
    }

    @Test
    void waitForAnInitializerIsNoContention() {
        Once<Integer> once = Once.empty();
        List<Agent.Pending<Integer>> waits = new ArrayList<>();
        once.getOrInit(() -> {
            waits.add(agent().ask(() -> once.getOrInit(() -> 2)).blocked());
            letPass(HOLD);
            return 1;
        });
        assertThat(waits.get(0).get()).isOne();
        assertThat(collapsed(profile)).doesNotContain("waitForAnInitializer");
    }

    @Test
    void profilesOverlapAndEachHasOnlyItsOwnTime() throws Exception {
        Sides sides = Rivalry.MUTEX.on(name);
        Profile[] late = {null};
        long[] lateStart = {0};
        guilty(sides, 1, () -> {
            letPass(HOLD.multipliedBy(3));
            lateStart[0] = System.nanoTime();
            late[0] = Contention.start();
            letPass(HOLD);
        });
        Duration lateSpan = Duration.ofNanos(System.nanoTime() - lateStart[0]);
        profile.close();
        Duration first = total(profile);
        assertThat(first).isGreaterThanOrEqualTo(HOLD.multipliedBy(4));
        Duration second = total(late[0]);
        assertThat(second).isBetween(HOLD, lateSpan);

        guilty(sides, 1, () -> letPass(HOLD));
        late[0].close();
        late[0].close();
        assertThat(total(profile)).isEqualTo(first);
        assertThat(total(late[0])).isGreaterThanOrEqualTo(second.plus(HOLD));
    }

    @Test
    void laterProfileHasNoneOfTheWaitsBeforeItAndAllAfter() throws Exception {
        Mutex<Integer> mutex = Mutex.of(0).named(name);
        Sides sides = new Sides(mutex::lock, mutex::lock);
        List<Profile> late = new ArrayList<>();
        guilty(sides, 0, () -> {
            agent().run(() -> assertThat(mutex.tryLock(HOLD)).isNull());
            late.add(Contention.start());
            letPass(HOLD);
        });
        late.get(0).close();
        assertThat(sites(late.get(0))).isEmpty();

        List<Agent.Pending<Void>> waits = new ArrayList<>();
        guilty(sides, 1, () -> {
            letPass(HOLD.multipliedBy(5));
            late.add(Contention.start());
            waits.addAll(queue(sides, 4));
            letPass(HOLD);
        });
        waits.forEach(Agent.Pending::get);
        late.get(1).close();
        assertThat(siteOf(late.get(1), "guilty").waitCaused()).isGreaterThanOrEqualTo(HOLD.multipliedBy(5));
    }

    @Test
    void profileThatStartsInTheMiddleOfAWaitSeesItsHolder() throws Exception {
        profile.close();
        Profile[] late = {null};
        guilty(Rivalry.REENTRANT.on(name), 2, () -> {
            late[0] = Contention.start();
            letPass(HOLD);
        });
        late[0].close();
        assertThat(siteOf(late[0], "guilty").waitCaused()).isGreaterThanOrEqualTo(HOLD.multipliedBy(2));
    }

    @Test
    void profileKeepsNoLock() throws Exception {
        Lock lock = new ParkingLock().named(name);
        guilty(new Sides(Rivalry.taking(lock), Rivalry.taking(lock)), 1, () -> letPass(HOLD));
        WeakReference<Lock> reference = new WeakReference<>(lock);
        lock = null;
        stopAgents();
        assertCollected(reference);
        assertThat(sites(profile)).hasSize(1);
    }

    @Test
    void showsTheCostliestFirst() throws Exception {
        guilty(Rivalry.MUTEX.on(name), 1, () -> letPass(HOLD));
        Lock unnamed = ParkingLock.padded();
        guilty(new Sides(Rivalry.taking(unnamed), Rivalry.taking(unnamed)), 1, () -> letPass(HOLD));
        profile.close();
        assertThat(profile.sites())
                .extracting(site -> site.waitCaused().negated())
                .isSorted();
        assertThat(profile.sites()).extracting(Site::lockName).contains(Optional.empty());
        assertThat(profile.toString()).contains("wait caused", name, "ParkingLock", "guilty(ContentionTest.java:");
        Site site = siteOf(profile, "guilty");
        assertThat(site.toString()).contains("1 hold of Mutex \"" + name + "\"", "guilty(ContentionTest.java:");
        assertThatThrownBy(() -> site.stack().clear()).isInstanceOf(UnsupportedOperationException.class);
        assertThat(collapsed(profile))
                .containsPattern("showsTheCostliestFirst:\\d+;[^;]*\\.guilty:\\d+;ParkingLock \\d+\n")
                .contains(";" + name + " " + site.waitCaused().toNanos() / 1_000 + "\n");
        assertThatNullPointerException().isThrownBy(() -> profile.writeCollapsed(null));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a;b", "a\u2028b", "a\u2029b", "shard 17", "ends in a space "})
    void nameForgesNoFrameLineOrCount(String given) throws Exception {
        guilty(Rivalry.MUTEX.on(given), 1, () -> letPass(HOLD));
        assertThat(collapsed(profile)).containsPattern("guilty:\\d+;[\\w ]*_[\\w]* \\d+\n");
    }

    private static String collapsed(Profile of) {
        StringBuilder text = new StringBuilder();
        try {
            of.writeCollapsed(text);
        } catch (IOException impossible) {
            throw new AssertionError(impossible);
        }
        return text.toString();
    }
}
