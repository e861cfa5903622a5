package dev.latchkey.examples;

import dev.latchkey.OptionLock;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.Scope;
import java.util.Optional;

/** A slot that holds either a result or the action that wakes whoever wants it, as inside a future. */
public final class PollOrWake {
    private sealed interface Content {}

    private record Ready(String result) implements Content {}

    private record Waiting(Runnable waker) implements Content {}

    private final OptionLock<Content> slot = OptionLock.empty();

    /** Returns the result, or leaves {@code waker} to be run when there is one. */
    Optional<String> poll(Runnable waker) {
        try (var guard = slot.spinLock()) {
            if (guard.take().orElse(null) instanceof Ready ready) {
                return Optional.of(ready.result());
            }
            guard.replace(new Waiting(waker));
            return Optional.empty();
        }
    }

    void complete(String result) {
        Optional<Content> before;
        try (var guard = slot.spinLock()) {
            before = guard.replace(new Ready(result));
        }
        if (before.orElse(null) instanceof Waiting waiting) {
            waiting.waker().run(); // Outside the lock, since it may poll.
        }
    }

    public static void main(String[] args) throws InterruptedException {
        PollOrWake future = new PollOrWake();
        Parker parker = new Parker();
        String result = Scope.with(scope -> {
            scope.spawn(() -> future.complete("done"));
            while (true) {
                Optional<String> polled = future.poll(parker.unparker()::unpark);
                if (polled.isPresent()) {
                    return polled.get();
                }
                parker.park();
            }
        });

        Verify.that(result.equals("done"), "the result arrives");
        System.out.println("Polled " + result);
    }
}
