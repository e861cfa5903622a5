package dev.latchkey.stress;

import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.SpinReadWriteLock;
import dev.latchkey.locks.TicketLock;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** The spinning locks. */
public final class SpinningLockStress {
    private SpinningLockStress() {}

    @JCStressTest
    @JCStressMeta(Exclusion.class)
    @State
    public static class Spin {
        private final Exclusion test = new Exclusion(new SpinLock());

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
    public static class Ticket {
        private final Exclusion test = new Exclusion(new TicketLock());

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
    public static class Mcs {
        private final Exclusion test = new Exclusion(new McsLock());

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
    public static class BargingMcs {
        private final Exclusion test = new Exclusion(new BargingMcsLock());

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
    @JCStressMeta(ReaderAndWriter.class)
    @State
    public static class ReadWrite {
        private final ReaderAndWriter test = new ReaderAndWriter(new SpinReadWriteLock());

        @Actor
        public void reader(II_Result r) {
            test.read(r);
        }

        @Actor
        public void writer() {
            test.write();
        }
    }
}
