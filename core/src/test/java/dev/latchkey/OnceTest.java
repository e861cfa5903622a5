package dev.latchkey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.relax.Relax;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** {@link Once} and {@link Lazy}. */
class OnceTest extends ConcurrentTest {
    private final Once<String> once = Once.empty();
    private Lazy<String> recursive;

    @Test
    void callersWaitForTheOneInitializerAndShareItsValue() {
        CompletableFuture<String> result = new CompletableFuture<>();
        var first = agent().ask(() -> once.getOrInit(result::join)).blocked();
        var second = agent().ask(() -> once.getOrInit(() -> "second")).blocked();
        var setter = agent().ask(() -> once.set("third")).blocked();
        var waiter = agent().ask(once::await).blocked();
        var timed = agent().ask(() -> once.await(LONGEST)).blocked();
        assertThat(once.get()).isEmpty();
        assertThat(once).hasToString("Once[empty]");
        result.complete("first");
        assertThat(List.of(first.get(), second.get(), waiter.get(), timed.get().orElseThrow()))
                .containsOnly("first");
        assertThat(setter.get()).isFalse();
    }

    @Test
    void nextCallerTriesAgainAfterAThrow() {
        CompletableFuture<String> result = new CompletableFuture<>();
        var first = agent().ask(() -> once.getOrInit(result::get)).blocked();
        var second = agent().ask(() -> once.getOrInit(() -> "second")).blocked();
        result.completeExceptionally(new IOException());
        assertThatThrownBy(first::get).hasCauseInstanceOf(IOException.class);
        assertThat(second.get()).isEqualTo("second");
    }

    @Test
    void nullAndRecursionAreRefusedAndLeaveItEmpty() {
        assertThatNullPointerException().isThrownBy(() -> once.set(null));
        assertThatNullPointerException().isThrownBy(() -> once.getOrInit(() -> null));
        for (var again : List.<ThrowingSupplier<String, Exception>>of(
                () -> once.getOrInit(() -> ""), () -> "" + once.set(""), once::await)) {
            assertThatIllegalStateException()
                    .isThrownBy(() -> once.getOrInit(again))
                    .withMessageContaining("its own result");
        }
        assertThat(once.set("value")).isTrue();
        assertThat(once.get()).contains("value");
    }

    @Test
    void awaitGivesUpAndLeavesNoTrace() throws Exception {
        long idle = footprint(once);
        assertThat(once.await(BRIEF)).isEmpty();
        for (Duration none : NO_TIME) {
            assertThat(once.await(none)).isEmpty();
        }
        Agent waiter = agent();
        var wait = waiter.ask(once::await).blocked();
        waiter.interrupt();
        assertThatThrownBy(wait::get).isInstanceOf(InterruptedException.class);
        assertThat(footprint(once)).isEqualTo(idle);
    }

    @Test
    void lazyRetriesThenComputesOnceAndDropsItsSupplier() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        Supplier<String> supplier = () -> calls.incrementAndGet() == 1 ? null : "value";
        Lazy<String> lazy = Lazy.of(supplier);
        WeakReference<Object> dropped = new WeakReference<>(supplier);
        supplier = null;
        assertThatNullPointerException().isThrownBy(lazy::get);
        assertThat(lazy.isInitialized()).isFalse();
        inParallel(4, worker -> assertThat(lazy.get()).isEqualTo("value"));
        assertThat(calls).hasValue(2);
        assertCollected(dropped);
        assertThat(lazy.isInitialized()).isTrue();
        assertThat(lazy).hasToString("Lazy[initialized]");
    }

    @Test
    void lazyThatAsksForItselfFails() {
        recursive = Lazy.of(() -> recursive.get());
        assertThatIllegalStateException().isThrownBy(recursive::get).withMessageContaining("Lazy");
    }

    @Test
    void spinningWaitersWaitByTheirRelaxAlone() {
        Set<Thread> relaxing = ConcurrentHashMap.newKeySet();
        Relax relax = attempt -> {
            relaxing.add(Thread.currentThread());
            Relax.YIELD.relax(attempt);
        };
        BlockingQueue<String> source = new LinkedBlockingQueue<>();
        Once<String> once = Once.spinning(relax);
        Lazy<String> lazy = Lazy.spinning(
                () -> {
                    try {
                        return once.getOrInit(source::take);
                    } catch (InterruptedException e) {
                        throw new AssertionError(e);
                    }
                },
                relax);
        var first = agent().ask(lazy::get).blocked();
        assertThat(agent().call(() -> once.await(BRIEF))).isEmpty();
        relaxing.clear();
        var others = List.of(
                agent().ask(lazy::get),
                agent().<String>ask(once::await),
                agent().ask(() -> once.getOrInit(() -> "late")));
        eventually(() -> relaxing.size() == others.size());
        source.add("set");
        assertThat(first.get()).isEqualTo("set");
        assertThat(others).map(Agent.Pending::get).containsOnly("set");
    }
}
