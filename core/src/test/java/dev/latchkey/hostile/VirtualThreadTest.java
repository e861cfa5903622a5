package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Mutex;
import dev.latchkey.diagnostics.Deadlocks;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Virtual threads that have no carrier, and very many of them. */
@Tag("once")
@EnabledForJreRange(min = JRE.JAVA_21)
class VirtualThreadTest {
    static List<String> carriers(int count) {
        return List.of(
                "-Djdk.virtualThreadScheduler.parallelism=" + count,
                "-Djdk.virtualThreadScheduler.maxPoolSize=" + count);
    }

    static List<Lock> unfairLocks() {
        return List.of(
                new GuardLock(Mutex.of(0)),
                new ParkingLock(),
                new ReentrantParkingLock(),
                new ParkingReadWriteLock().writeLock());
    }

    /** Each copy of this class runs the step inside its initializer, which pins a virtual thread on every JDK. */
    static final class Initializer {
        static {
            Pin.STEP.get().run();
        }
    }

    static final class Pin {
        static final ThreadLocal<Runnable> STEP = new ThreadLocal<>();

        static byte[] code() throws IOException {
            try (InputStream in = Pin.class.getResourceAsStream("VirtualThreadTest$Initializer.class")) {
                return in.readAllBytes();
            }
        }

        static void during(byte[] code, Runnable step) throws IllegalAccessException {
            STEP.set(step);
            MethodHandles.lookup().defineHiddenClass(code, true);
        }
    }

    @Test
    void pinnedThreadGetsALockReservedForOneThatNeedsItsCarrier() throws Exception {
        assertThat(Fork.plain(Reserved.class, carriers(1))).isEqualTo("finished");
    }

    static final class Reserved extends ConcurrentTest {
        public static void main(String[] args) throws Exception {
            byte[] code = Pin.code();
            Agent waiter = new Reserved().agent(virtualThreads());
            Agent pinned = new Reserved().agent(virtualThreads());
            for (Lock lock : unfairLocks()) {
                lock.lock();
                Agent.Pending<Void> first =
                        waiter.start(() -> Trials.pass(lock)).blocked();
                AtomicBoolean mounted = new AtomicBoolean();
                AtomicBoolean released = new AtomicBoolean();
                Agent.Pending<Void> second = pinned.start(() -> Pin.during(code, () -> {
                    mounted.set(true);
                    Fork.spinUntil(released::get);
                    Trials.pass(lock);
                    assertThat(first.isDone()).as("the waiter had a carrier").isFalse();
                }));
                eventually(mounted::get);
                letPass(BRIEF);
                lock.unlock();
                released.set(true);
                second.get();
                first.get();
            }
            System.out.println("finished");
        }
    }

    @Test
    void threadsLockWhileClassInitializersDo() throws Exception {
        assertThat(Fork.plain(Logging.class, carriers(2)).lines()).hasSize(4).containsOnly("20000");
    }

    static final class Logging {
        public static void main(String[] args) throws Exception {
            byte[] code = Pin.code();
            for (Lock lock : unfairLocks()) {
                int[] lines = {0};
                Runnable log = () -> {
                    lock.lock();
                    lines[0]++;
                    IntStream.range(0, 100).forEach(i -> Thread.onSpinWait());
                    lock.unlock();
                };
                ConcurrentTest.inParallel(ConcurrentTest.virtualThreads(), 100, worker -> {
                    for (int i = 0; i < 200; i++) {
                        if (i % 100 == worker) {
                            Pin.during(code, log);
                        } else {
                            log.run();
                        }
                    }
                });
                System.out.println(lines[0]);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pile", "chain"})
    void findsTheOneCycleAmongTwentyThousandWaits(String shape) throws Exception {
        assertThat(Fork.plain(ManyWaits.class, List.of(), shape)).isEqualTo("found");
    }

    static final class ManyWaits extends ConcurrentTest {
        public static void main(String[] args) throws Exception {
            Lock left = new ParkingLock();
            Lock right = new ParkingLock();
            Agent one = new ManyWaits().agent().run(left::lock);
            Agent two = new ManyWaits().agent().run(right::lock);
            one.start(right::lock).blocked();
            ThreadFactory virtual = virtualThreads();
            Lock last = left;
            for (int i = 0; i < 20_000; i++) {
                Lock own = new ParkingLock();
                Lock wanted = args[0].equals("chain") ? last : left;
                Thread thread = virtual.newThread(() -> {
                    own.lock();
                    wanted.lock();
                });
                thread.start();
                Fork.spinUntil(() -> Agent.isAsleep(thread));
                last = own;
            }
            assertThat(Deadlocks.find()).isEmpty();
            two.start(left::lock).blocked();
            assertThat(Deadlocks.find())
                    .singleElement()
                    .satisfies(
                            cycle -> assertThat(cycle.threads()).containsExactlyInAnyOrder(one.thread(), two.thread()));
            System.out.println("found");
        }
    }
}
