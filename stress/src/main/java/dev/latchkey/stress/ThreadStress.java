package dev.latchkey.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.latchkey.function.ThrowingSupplier;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import java.time.Duration;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Mode;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.Signal;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** {@link Parker} and {@link Barrier} wake their waiters, and publish what was written before. */
public final class ThreadStress {
    private ThreadStress() {}

    @JCStressTest(Mode.Termination)
    @JCStressMeta(Arrival.class)
    @State
    public static class ParkerWakes {
        private final Parker parker = new Parker();
        private volatile boolean parking;

        @Actor
        public void sleeper() throws InterruptedException {
            parking = true;
            parker.park();
        }

        @Signal
        public void waker() {
            while (!parking) {
                Thread.onSpinWait();
            }
            Arrival.dawdle();
            parker.unparker().unpark();
        }
    }

    @JCStressTest
    @Outcome(
            id = "0, 0",
            expect = FORBIDDEN,
            desc = "The park absorbed the second token, but missed the write before it")
    @Outcome(expect = ACCEPTABLE, desc = "It saw the write, or the second token is still there")
    @State
    public static class ParkerPublishesOnAPresentToken {
        private final Parker parker = new Parker();
        private int data;

        public ParkerPublishesOnAPresentToken() {
            parker.unparker().unpark();
        }

        @Actor
        public void writer() {
            data = 1;
            parker.unparker().unpark();
        }

        @Actor
        public void reader(II_Result r) {
            r.r1 = uninterrupted(() -> parker.park(Duration.ZERO)) ? data : 0;
        }

        @Arbiter
        public void leftOver(II_Result r) {
            r.r2 = uninterrupted(() -> parker.park(Duration.ZERO)) ? 1 : 0;
        }
    }

    @JCStressTest
    @Outcome(
            id = {"1, 11", "11, 1"},
            expect = ACCEPTABLE,
            desc = "One leader, and each saw the other's write")
    @Outcome(expect = FORBIDDEN, desc = "No leader, two, or a missed write")
    @State
    public static class BarrierPublishes {
        private final Barrier barrier = new Barrier(2);
        private int x;
        private int y;

        @Actor
        public void left(II_Result r) {
            x = 1;
            r.r1 = (uninterrupted(barrier::await) ? 10 : 0) + y;
        }

        @Actor
        public void right(II_Result r) {
            y = 1;
            r.r2 = (uninterrupted(barrier::await) ? 10 : 0) + x;
        }
    }

    private static boolean uninterrupted(ThrowingSupplier<Boolean, InterruptedException> wait) {
        try {
            return wait.get();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
