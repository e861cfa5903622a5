package dev.latchkey.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.latchkey.internal.jvm.Deadline;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.openjdk.jol.info.GraphLayout;
import org.openjdk.jol.vm.VM;

/** What tests with several threads share. No helper sleeps to let another thread get somewhere. */
public abstract class ConcurrentTest {
    /** Only a hang lasts this long. */
    public static final Duration LIMIT = Duration.ofMillis(Long.getLong("test.limitMillis", 60_000));

    /** For waits that nothing will end but their timeout. */
    public static final Duration BRIEF = Duration.ofMillis(5);

    public static final Duration LONGEST = Duration.ofSeconds(Long.MAX_VALUE, 999_999_999);
    public static final List<Duration> NO_TIME =
            List.of(Duration.ZERO, Duration.ofNanos(-1), Duration.ofSeconds(Long.MIN_VALUE));

    static {
        // JOL can read layouts without attaching to the JVM, which takes seconds.
        System.setProperty("jol.skipDynamicAttach", "true");
        System.setProperty("jol.skipHotspotSAAttach", "true");
        System.setProperty("jol.magicFieldOffset", "true"); // For records.
    }

    public interface Work {
        void run(int worker) throws Exception;
    }

    private final List<Agent> agents = new CopyOnWriteArrayList<>();

    protected final Agent agent() {
        return agent(Thread::new);
    }

    protected final Agent agent(ThreadFactory factory) {
        Agent agent = new Agent(factory, "agent-" + agents.size());
        agents.add(agent);
        return agent;
    }

    @AfterEach
    protected final void stopAgents() {
        agents.forEach(Agent::stop);
        agents.clear();
    }

    public static void eventually(Callable<Boolean> condition) {
        Awaitility.await()
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .atMost(LIMIT)
                .until(condition);
    }

    /** Returns once the library's clock has moved on by {@code time}, for a test about a deadline or about patience. */
    public static void letPass(Duration time) {
        long deadline = Deadline.after(time);
        eventually(() -> Deadline.hasPassed(deadline));
    }

    public static void assertCollected(Reference<?> reference) {
        eventually(() -> {
            System.gc();
            return reference.refersTo(null);
        });
    }

    public static void inParallel(int threads, Work work) throws Exception {
        inParallel(Thread::new, threads, work);
    }

    public static void inParallel(ThreadFactory factory, int threads, Work work) throws Exception {
        List<FutureTask<Void>> tasks = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            int worker = i;
            FutureTask<Void> task = new FutureTask<>(() -> {
                work.run(worker);
                return null;
            });
            Thread thread = factory.newThread(task);
            thread.setDaemon(true);
            thread.start();
            tasks.add(task);
        }
        for (FutureTask<Void> task : tasks) {
            task.get();
        }
    }

    /** Skips the test before JDK 21. */
    public static ThreadFactory virtualThreads() throws ReflectiveOperationException {
        assumeTrue(Runtime.version().feature() >= 21, "needs virtual threads");
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        return (ThreadFactory)
                Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    }

    /** As a virtual thread does whose start overflows the stack after it has been scheduled, and has {@code begun}. */
    public static ThreadFactory whoseStartOverflows(Semaphore begun, Runnable onInterrupt) {
        return work -> new Thread() {
            @Override
            public synchronized void start() {
                Thread carrier = new Thread(work);
                carrier.setUncaughtExceptionHandler((thread, thrown) -> {});
                carrier.start();
                begun.acquireUninterruptibly();
                throw new StackOverflowError();
            }

            @Override
            public void interrupt() {
                onInterrupt.run();
            }
        };
    }

    /** Threads that all claim the same id. */
    @SuppressWarnings("deprecation")
    public static Thread impostor(Runnable body) {
        return new Thread(body) {
            @Override
            public long getId() {
                return 0;
            }
        };
    }

    /** The bytes reachable from {@code root}. Skips the test without compressed pointers. */
    public static long footprint(Object root) {
        assumeTrue(VM.current().sizeOfField("java.lang.Object") == 4, "needs compressed pointers");
        return GraphLayout.parseInstance(root).totalSize();
    }
}
