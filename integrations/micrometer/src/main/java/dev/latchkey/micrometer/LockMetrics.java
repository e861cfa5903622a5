package dev.latchkey.micrometer;

import static java.util.Objects.requireNonNull;

import dev.latchkey.diagnostics.LockWait;
import dev.latchkey.diagnostics.Waits;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;

/**
 * Publishes the waits for Latchkey's parking locks.
 *
 * <pre>{@code
 * LockMetrics metrics = new LockMetrics();
 * metrics.bindTo(registry);
 * }</pre>
 *
 * <p>The timer {@code latchkey.wait} has the tags {@code lock} (the name, or {@code unnamed}), {@code mode} ({@code
 * EXCLUSIVE}, {@code READ} or {@code UPGRADE}) and {@code acquired}. Each name makes timers of its own, so name locks
 * by role, and not by instance. The gauge {@code latchkey.waiting} is the number of threads that are queued now.
 *
 * <p>Several binders may share a registry. Each wait counts once, until the last of them is closed.
 *
 * @since 1.1
 */
public final class LockMetrics implements MeterBinder, AutoCloseable {
    private record Binding(Waits.Subscription subscription, Meter gauge, Set<LockMetrics> binders) {}

    /** Guarded by its own monitor. */
    private static final IdentityHashMap<MeterRegistry, Binding> BINDINGS = new IdentityHashMap<>();

    /** Creates a binder that is not yet bound. */
    public LockMetrics() {}

    /** Starts publishing to {@code registry}, unless this is doing so already. */
    @Override
    public void bindTo(MeterRegistry registry) {
        requireNonNull(registry, "registry");
        synchronized (BINDINGS) {
            BINDINGS.computeIfAbsent(registry, LockMetrics::bind).binders().add(this);
        }
    }

    private static Binding bind(MeterRegistry registry) {
        Meter gauge = Gauge.builder("latchkey.waiting", () -> Waits.current().size())
                .description("Threads that are queued for a lock")
                .register(registry);
        return new Binding(Waits.listen(wait -> record(wait, registry)), gauge, new HashSet<>());
    }

    private static void record(LockWait wait, MeterRegistry registry) {
        Timer.builder("latchkey.wait")
                .description("Time in the queue of a lock")
                .tag("lock", wait.name().orElse("unnamed"))
                .tag("mode", wait.mode().name())
                .tag("acquired", String.valueOf(wait.acquired()))
                .register(registry)
                .record(wait.duration());
    }

    /**
     * Stops publishing, and removes the gauge, where no other binder is bound. The timers keep what they have counted.
     */
    @Override
    public void close() {
        synchronized (BINDINGS) {
            new IdentityHashMap<>(BINDINGS).forEach((registry, binding) -> {
                if (binding.binders().remove(this) && binding.binders().isEmpty()) {
                    BINDINGS.remove(registry);
                    binding.subscription().close();
                    registry.remove(binding.gauge());
                }
            });
        }
    }
}
