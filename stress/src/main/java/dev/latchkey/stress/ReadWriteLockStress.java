package dev.latchkey.stress;

import dev.latchkey.RwLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import java.util.concurrent.locks.ReadWriteLock;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Mode;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.Signal;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** The parking read-write lock. */
public final class ReadWriteLockStress {
    private ReadWriteLockStress() {}

    @JCStressTest
    @JCStressMeta(ReaderAndWriter.class)
    @State
    public static class Excludes {
        private final ReaderAndWriter test = new ReaderAndWriter(new ParkingReadWriteLock());

        @Actor
        public void reader(II_Result r) {
            test.read(r);
        }

        @Actor
        public void writer() {
            test.write();
        }
    }

    @JCStressTest(Mode.Termination)
    @JCStressMeta(Arrival.class)
    @State
    public static class ReaderWakesWriter {
        private final ReadWriteLock lock = new ParkingReadWriteLock();
        private final Arrival test = new Arrival(lock.readLock(), lock.writeLock());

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
    public static class WriterWakesReader {
        private final ReadWriteLock lock = new ParkingReadWriteLock();
        private final Arrival test = new Arrival(lock.writeLock(), lock.readLock());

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
    public static class ReadReleaseIsSequential {
        private final ReadWriteLock lock = new ParkingReadWriteLock();
        private final FlagAndTry test = new FlagAndTry(lock.readLock(), lock.writeLock());

        @Actor
        public void holder(ZZ_Result r) {
            r.r1 = test.unlockThenRead();
        }

        @Actor
        public void trier(ZZ_Result r) {
            r.r2 = test.setThenTry();
        }
    }

    @JCStressTest
    @JCStressMeta(FlagAndTry.class)
    @State
    public static class WriteReleaseIsSequential {
        private final ReadWriteLock lock = new ParkingReadWriteLock();
        private final FlagAndTry test = new FlagAndTry(lock.writeLock(), lock.readLock());

        @Actor
        public void holder(ZZ_Result r) {
            r.r1 = test.unlockThenRead();
        }

        @Actor
        public void trier(ZZ_Result r) {
            r.r2 = test.setThenTry();
        }
    }

    @JCStressTest
    @Outcome(
            id = {"0, 0", "1, 1"},
            expect = Expect.ACCEPTABLE,
            desc = "Before or after the write")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A torn read was kept")
    @State
    public static class OptimisticReadIsNeverTorn {
        private final RwLock<int[]> pair = RwLock.of(new int[2]);

        @Actor
        public void writer() {
            pair.runWrite(both -> {
                both[0] = 1;
                both[1] = 1;
            });
        }

        @Actor
        public void reader(II_Result r) {
            int seen = pair.withOptimisticRead(both -> 2 * both[0] + both[1]);
            r.r1 = seen / 2;
            r.r2 = seen % 2;
        }
    }
}
