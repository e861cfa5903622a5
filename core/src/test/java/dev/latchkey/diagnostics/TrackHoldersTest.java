package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.Mutex;
import dev.latchkey.diagnostics.Rivalry.Sides;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.logging.Logger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The property is fixed at start-up, so each case gets a JVM. */
@Tag("once")
@SuppressWarnings({"try", "MustBeClosedChecker", "LockNotBeforeTry"})
class TrackHoldersTest extends ConcurrentTest {
    @ParameterizedTest
    @ValueSource(strings = {"everyLock", "everyForm", "firstHold", "deadHolder", "detachedGuard", "deadlock"})
    void namesTheHolderAndItsPlace(String scene) throws Exception {
        List<String> flags = List.of("-Dlatchkey.trackHolders=true", "-Dlatchkey.slowWait=50ms");
        assertThat(Jvm.run(Program.class, flags, scene).succeeded().output()).isEqualTo("done");
    }

    @Test
    void placeIsEmptyWhenOff() throws Exception {
        Sides sides = Rivalry.MUTEX.on("untracked");
        try (AutoCloseable hold = sides.holder().call()) {
            agent().start(() -> sides.waiter().call().close()).blocked();
            assertThat(Rivalry.waitsFor("untracked").get(0).acquiredAt()).isEmpty();
        }
    }

    @Test
    void badValueNamesTheProperty() throws Exception {
        Jvm jvm = Jvm.run(Program.class, List.of("-Dlatchkey.trackHolders=yes"), "everyLock");
        assertThat(jvm.exitCode()).isNotZero();
        assertThat(jvm.output()).contains("latchkey.trackHolders is \"yes\"", "true, false");
    }

    static final class Program extends ConcurrentTest {
        private static final Logger LOGGER = Logger.getLogger("dev.latchkey.slowWait");

        private final List<String> log = new CopyOnWriteArrayList<>();
        private final ThreadFactory unlisted = Runtime.version().feature() >= 21 ? virtualThreads() : Thread::new;

        Program() throws ReflectiveOperationException {
            LOGGER.setFilter(entry -> !log.add(entry.getMessage()));
        }

        public static void main(String[] args) throws Exception {
            Program.class.getDeclaredMethod(args[0]).invoke(new Program());
            System.out.println("done");
        }

        private static <T> T leak(Callable<T> take) throws Exception {
            return take.call();
        }

        private String logged(String lock) {
            eventually(() -> log.stream().anyMatch(entry -> entry.contains('"' + lock + '"')));
            return log.stream()
                    .filter(entry -> entry.contains('"' + lock + '"'))
                    .findFirst()
                    .orElseThrow();
        }

        void everyLock() {
            for (Rivalry rivalry : EnumSet.complementOf(EnumSet.of(Rivalry.READER_BEFORE_WRITERS))) {
                Sides sides = rivalry.on(rivalry.name());
                Agent holder = agent(unlisted).run(() -> sides.holder().call().close());
                AutoCloseable hold = holder.call(() -> leak(sides.holder()));
                Agent.Pending<Void> waiter =
                        agent().start(() -> sides.waiter().call().close()).blocked();
                LockWait wait = Rivalry.waitsFor(rivalry.name()).get(0);
                assertThat(wait.holder()).as(rivalry.name()).contains(holder.thread());
                assertThat(wait.acquiredAt())
                        .extracting(StackTraceElement::getMethodName)
                        .contains("leak");
                assertThat(wait.toString())
                        .contains("locked at " + wait.acquiredAt().get(0));
                assertThat(logged(rivalry.name()))
                        .containsSubsequence(
                                "held by \"" + holder.thread().getName(), "The holder locked it", ".leak(");
                holder.run(hold::close);
                waiter.get();
            }
        }

        void everyForm() throws Exception {
            for (Lock lock : List.of(
                    new ParkingLock(),
                    new ParkingLock(true),
                    new ReentrantParkingLock(true),
                    new ParkingReadWriteLock().writeLock())) {
                lock.lock();
                assertThat(lock.toString()).contains("\"main\" #", ".everyForm(");
                lock.unlock();
                assertThat(lock.toString()).doesNotContain("main");
                Agent other = agent(unlisted);
                for (Agent.Step form : List.<Agent.Step>of(
                        () -> lock.lockInterruptibly(),
                        () -> assertThat(lock.tryLock()).isTrue(),
                        () -> assertThat(lock.tryLock(1, TimeUnit.DAYS)).isTrue())) {
                    assertThat(other.run(form).call(lock::toString)).contains("\"agent-", "lambda$everyForm");
                    assertThatThrownBy(lock::unlock).hasMessageContainingAll("\"agent-", "lambda$everyForm");
                    other.run(lock::unlock);
                    Rivalry.taking(lock).call().close();
                }
            }
            Mutex<Integer> mutex = Mutex.of(0);
            for (Callable<AutoCloseable> form : List.<Callable<AutoCloseable>>of(
                    mutex::tryLock, () -> mutex.tryLock(Duration.ofDays(1)), () -> mutex.lockWhen(value -> true))) {
                mutex.run(value -> assertThat(mutex.toString()).contains("\"main\" #", ".everyForm("));
                Agent other = agent(unlisted);
                AutoCloseable guard = other.call(form);
                assertThat(mutex.toString()).contains("\"" + other.thread().getName() + "\" #");
                other.run(guard::close);
            }
        }

        /** A nested hold leaves the place alone, and the JDK's endings stay. */
        void firstHold() throws Exception {
            Lock lock = new ReentrantParkingLock();
            lock.lock();
            leak(Rivalry.taking(lock));
            assertThat(lock.toString()).contains(".firstHold(").endsWith("[Locked by thread main]");
            ParkingReadWriteLock shared = new ParkingReadWriteLock();
            shared.upgradeLock().lock();
            leak(Rivalry.taking(shared.writeLock())).close();
            assertThat(shared.toString()).contains(".firstHold(").endsWith("[Write locks = 0, Read locks = 0]");
        }

        void deadHolder() throws Exception {
            Mutex<Integer> mutex = Mutex.of(0).named("leaked");
            Thread thread = unlisted.newThread(() -> mutex.lock());
            thread.setName("careless");
            thread.start();
            thread.join();
            WeakReference<Thread> reference = new WeakReference<>(thread);
            thread = null;
            assertCollected(reference);
            assertThat(mutex.toString()).containsSubsequence("\"careless\"", "(dead) at", "lambda$deadHolder");
            agent().start(mutex::lock);
            assertThat(logged("leaked")).containsSubsequence("\"careless\"", "(dead)", "lambda$deadHolder");
        }

        void detachedGuard() throws Exception {
            Mutex<Integer> mutex = Mutex.of(0).named("passed");
            AutoCloseable guard = mutex.lock().detach();
            agent().start(mutex::lock).blocked();
            assertThat(Rivalry.waitsFor("passed").get(0).acquiredAt().get(0).getMethodName())
                    .isEqualTo("detachedGuard");
            assertThat(logged("passed")).containsSubsequence("a guard that \"main\"", "detached", ".detachedGuard(");
            guard.close();
        }

        void deadlock() {
            Mutex<Integer> one = Mutex.of(0);
            Lock other = new ReentrantParkingLock();
            Agent first = agent(unlisted).run(() -> leak(one::lock));
            agent(unlisted).run(other::lock).start(one::lock).blocked();
            first.start(other::lock).blocked();
            eventually(() -> !Deadlocks.find().isEmpty());
            assertThat(Deadlocks.find().get(0).toString())
                    .containsPattern("The holder locked it\n\tat [^\n]*\\.leak\\(")
                    .containsPattern("The holder locked it\n\tat [^\n]*Agent");
        }
    }
}
