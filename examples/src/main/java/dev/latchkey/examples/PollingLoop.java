package dev.latchkey.examples;

import dev.latchkey.atomic.AtomicOption;
import dev.latchkey.thread.Scope;
import java.util.Optional;
import java.util.stream.LongStream;

/** A worker hands its result to a loop that must keep running, such as a game's or a user interface's. */
public final class PollingLoop {
    private PollingLoop() {}

    public static void main(String[] args) throws InterruptedException {
        AtomicOption<Long> mailbox = AtomicOption.empty();
        Scope.run(scope -> {
            scope.spawn(() -> mailbox.fill(LongStream.rangeClosed(1, 10_000_000).sum()));

            int frames = 0;
            Optional<Long> sum = mailbox.take();
            for (; sum.isEmpty(); sum = mailbox.take()) {
                frames++;
                Thread.sleep(1); // Stands for drawing a frame.
            }

            Verify.that(sum.get() == 50_000_005_000_000L && mailbox.isEmpty(), "the sum arrives once");
            System.out.println("Got " + sum.get() + " after " + frames + " frames");
        });
    }
}
