package dev.latchkey.stress.broken;

import dev.latchkey.stress.Arrival;
import dev.latchkey.stress.Exclusion;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Mode;
import org.openjdk.jcstress.annotations.Signal;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Each of these must fail. */
public final class BrokenStress {
    private BrokenStress() {}

    @JCStressTest
    @JCStressMeta(Exclusion.class)
    @State
    public static class CheckThenSet {
        private final Exclusion test = new Exclusion(new CheckThenSetLock());

        @Actor
        public void first(II_Result r) {
            r.r1 = test.enter();
        }

        @Actor
        public void second(II_Result r) {
            r.r2 = test.enter();
        }
    }

    @JCStressTest(Mode.Termination)
    @JCStressMeta(Arrival.class)
    @State
    public static class NoRecheck {
        private final Arrival test = new Arrival(new NoRecheckLock());

        @Actor
        public void waiter() {
            test.arrive();
        }

        @Signal
        public void holder() {
            test.holdAndRelease();
        }
    }
}
