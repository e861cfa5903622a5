package dev.latchkey.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.jvm.Throwables;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A thread that a test tells what to do, one step at a time. */
public final class Agent {
    public interface Step {
        void run() throws Exception;
    }

    /** A step under way. */
    public final class Pending<V> {
        private final CompletableFuture<V> result = new CompletableFuture<>();
        private volatile boolean started;

        /** Waits for the result, and throws what the step threw. */
        public V get() {
            try {
                return result.get(ConcurrentTest.LIMIT.toMillis(), TimeUnit.MILLISECONDS);
            } catch (ExecutionException e) {
                throw Throwables.rethrow(e.getCause());
            } catch (InterruptedException | TimeoutException e) {
                throw new AssertionError(thread.getName() + " is stuck at " + List.of(thread.getStackTrace()), e);
            }
        }

        public boolean isDone() {
            return result.isDone();
        }

        /** Waits until the step sleeps, and fails if it ends instead. */
        public Pending<V> blocked() {
            ConcurrentTest.eventually(() -> isDone() || (started && isAsleep(thread)));
            assertThat(result).as("%s should be waiting", thread.getName()).isNotDone();
            return this;
        }
    }

    private final BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
    private final Thread thread;
    private boolean stopped;

    Agent(ThreadFactory factory, String name) {
        thread = factory.newThread(() -> {
            while (!stopped) {
                try {
                    steps.take().run();
                } catch (InterruptedException expected) {
                    // An interrupt that came after the step that it was meant for.
                }
            }
        });
        thread.setName(name);
        thread.setDaemon(true);
        thread.start();
    }

    public static boolean isAsleep(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    }

    public <V> Pending<V> ask(Callable<V> step) {
        Pending<V> pending = new Pending<>();
        steps.add(() -> {
            pending.started = true;
            try {
                pending.result.complete(step.call());
            } catch (Throwable t) {
                pending.result.completeExceptionally(t);
            }
        });
        return pending;
    }

    public Pending<Void> start(Step step) {
        return ask(() -> {
            step.run();
            return null;
        });
    }

    public <V> V call(Callable<V> step) {
        return ask(step).get();
    }

    public Agent run(Step step) {
        start(step).get();
        return this;
    }

    /**
     * Waits until its wait has no timer, so that it is not awake for a moment when its stack is taken. That takes a
     * second, which is longer than PIT allows, so tag the test {@code volume}, unless it is {@code once}.
     */
    public void awaitDeepSleep() {
        ConcurrentTest.eventually(() -> thread.getState() == Thread.State.WAITING);
    }

    /** The name of the thread that the JVM says it waits for, or null. */
    public String ownerSeen() {
        return ManagementFactory.getThreadMXBean()
                .getThreadInfo(ThreadIds.of(thread))
                .getLockOwnerName();
    }

    public Thread thread() {
        return thread;
    }

    public void interrupt() {
        thread.interrupt();
    }

    void stop() {
        steps.add(() -> stopped = true);
        thread.interrupt();
    }
}
