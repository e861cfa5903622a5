package dev.latchkey.diagnostics;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Holders;
import dev.latchkey.internal.observe.Listener;
import dev.latchkey.internal.observe.QueuedWait;
import dev.latchkey.internal.observe.Reporter;
import dev.latchkey.internal.observe.WaitRegistry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/**
 * Shows the threads that are queued for a parking lock or a {@code Mutex}, virtual threads included.
 *
 * <pre>{@code
 * Waits.current().forEach(System.out::println);
 *
 * try (Waits.Subscription subscription = Waits.listen(wait -> System.out.println(wait.duration()))) {
 *     System.out.println(subscription.dropped() + " waits were missed");
 * }
 * }</pre>
 *
 * <p>Spinning does not count, nor does waiting for an event such as a condition, a {@code Once} or a {@code lockWhen}
 * predicate. Queueing for the lock after a signal does. None of this costs an uncontended lock anything.
 *
 * @since 1.1
 */
public final class Waits {
    /** A listener's registration. */
    public static final class Subscription implements AutoCloseable {
        private final Listener listener;

        private Subscription(Listener listener) {
            this.listener = listener;
        }

        /** Returns how many waits the listener has missed because the queue was full. */
        public long dropped() {
            return listener.dropped.get();
        }

        /**
         * Stops the listener once it has heard of the waits that have ended. It waits up to a second for that, except
         * inside a listener or a non-blocking region. A second call does nothing.
         */
        @Override
        public void close() {
            Reporter.unsubscribe(listener);
        }
    }

    private Waits() {}

    /**
     * Returns the waits that there are now, longest first. It stops no thread, so each is as of a slightly different
     * moment.
     */
    public static List<LockWait> current() {
        List<QueuedWait> queued = WaitRegistry.queuedForLocks();
        if (queued.isEmpty()) {
            return List.of();
        }
        Holders holders = new Holders();
        List<LockWait> waits = new ArrayList<>();
        long now = Scheduler.nanoTime();
        for (QueuedWait wait : queued) {
            long holder = wait.inTheWay();
            Thread thread = wait.thread();
            if (thread != null) {
                waits.add(new LockWait(wait, thread, Math.max(now - wait.joinedAt(), 0), false, holder, holders));
            }
        }
        waits.sort(Comparator.comparing(LockWait::duration).reversed());
        return List.copyOf(waits);
    }

    /**
     * Passes each wait to {@code listener} once, within about 100 ms of its end.
     *
     * <p>All listeners run on one daemon thread, which ends when idle, and never under the lock. One that blocks holds
     * up the others, and the slow-wait log. If they fall some 8,000 waits behind, further ones are dropped. What a
     * listener throws is logged to {@code dev.latchkey.waits}, and its own waits are not reported.
     */
    @CheckReturnValue
    public static Subscription listen(Consumer<? super LockWait> listener) {
        requireNonNull(listener, "listener");
        Listener adapter = new Listener() {
            @Override
            protected void ended(QueuedWait wait, Thread thread, long nanos, boolean acquired) {
                listener.accept(new LockWait(wait, thread, nanos, acquired, ThreadIds.NONE, null));
            }
        };
        Subscription subscription = new Subscription(adapter);
        Reporter.subscribe(adapter);
        return subscription;
    }
}
