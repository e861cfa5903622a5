package dev.latchkey.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.latchkey.Mutex;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import java.util.concurrent.locks.Lock;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Mode;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.Signal;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.I_Result;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** The exclusive parking locks. */
public final class ParkingLockStress {
    private ParkingLockStress() {}

    @JCStressTest
    @JCStressMeta(Exclusion.class)
    @State
    public static class Excludes {
        private final Exclusion test = new Exclusion(new ParkingLock());

        @Actor
        public void first(II_Result r) {
            r.r1 = test.enter();
        }

        @Actor
        public void second(II_Result r) {
            r.r2 = test.enter();
        }
    }

    @JCStressTest
    @JCStressMeta(Exclusion.class)
    @State
    public static class FifoExcludes {
        private final Exclusion test = new Exclusion(new ParkingLock(true));

        @Actor
        public void first(II_Result r) {
            r.r1 = test.enter();
        }

        @Actor
        public void second(II_Result r) {
            r.r2 = test.enter();
        }
    }

    @JCStressTest
    @JCStressMeta(Exclusion.class)
    @State
    public static class ReentrantExcludes {
        private final Exclusion test = new Exclusion(new ReentrantParkingLock());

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
    public static class Wakes {
        private final Arrival test = new Arrival(new ParkingLock());

        @Actor
        public void waiter() {
            test.arrive();
        }

        @Signal
        public void holder() {
            test.holdAndRelease();
        }
    }

    @JCStressTest(Mode.Termination)
    @JCStressMeta(Arrival.class)
    @State
    public static class FifoWakes {
        private final Arrival test = new Arrival(new ParkingLock(true));

        @Actor
        public void waiter() {
            test.arrive();
        }

        @Signal
        public void holder() {
            test.holdAndRelease();
        }
    }

    @JCStressTest(Mode.Termination)
    @JCStressMeta(Arrival.class)
    @State
    public static class ReentrantWakes {
        private final Arrival test = new Arrival(new ReentrantParkingLock());

        @Actor
        public void waiter() {
            test.arrive();
        }

        @Signal
        public void holder() {
            test.holdAndRelease();
        }
    }

    @JCStressTest
    @JCStressMeta(FlagAndTry.class)
    @State
    public static class ReentrantIsSequential {
        private final Lock lock = new ReentrantParkingLock();
        private final FlagAndTry test = new FlagAndTry(lock, lock);

        @Actor
        public void holder(ZZ_Result r) {
            r.r1 = test.unlockThenRead();
        }

        @Actor
        public void trier(ZZ_Result r) {
            r.r2 = test.setThenTry();
        }
    }

    /** Both faces of a mutex, on its default lock. */
    @JCStressTest
    @Outcome(id = "2", expect = ACCEPTABLE, desc = "Both updates count, and neither thread was left asleep")
    @Outcome(expect = FORBIDDEN, desc = "An update was lost")
    @State
    public static class MutexUpdates {
        private final Mutex<Integer> count = Mutex.of(0);

        @Actor
        public void lambda() {
            count.update(n -> n + 1);
        }

        @Actor
        public void guard() {
            try (var guard = count.lock()) {
                guard.set(guard.get() + 1);
            }
        }

        @Arbiter
        public void total(I_Result r) {
            r.r1 = count.unguarded();
        }
    }
}
