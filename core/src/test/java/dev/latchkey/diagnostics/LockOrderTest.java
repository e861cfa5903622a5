package dev.latchkey.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.Jvm;
import dev.latchkey.testing.LockKind;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The check is fixed at start-up, so each mode gets a JVM. */
@Tag("once")
class LockOrderTest extends ConcurrentTest {
    private static void nest(Lock outer, Lock inner) {
        outer.lock();
        try {
            inner.lock();
            inner.unlock();
        } finally {
            outer.unlock();
        }
    }

    private static void firstOrder(Lock a, Lock b) {
        nest(a, b);
    }

    private static void oppositeOrder(Lock a, Lock b) {
        nest(b, a);
    }

    static final class Inversion {
        public static void main(String[] args) {
            Lock a = new ParkingLock();
            Lock b = new SpinLock();
            firstOrder(a, b);
            oppositeOrder(a, b);
            oppositeOrder(a, b);
            System.err.println("finished"); // The warning's stream, which keeps their order.
        }
    }

    @Test
    void offByDefault() throws Exception {
        assertThat(Jvm.run(Inversion.class, List.of("-ea")).succeeded().output())
                .isEqualTo("finished");
    }

    @Test
    void warnsOnceWithBothStacks() throws Exception {
        assertThat(Jvm.run(Inversion.class, List.of("-Dlatchkey.lockOrder=warn"))
                        .succeeded()
                        .output())
                .containsOnlyOnce("opposite orders")
                .containsSubsequence(
                        "takes ParkingLock@",
                        "holding SpinLock@",
                        "oppositeOrder",
                        "Earlier",
                        "firstOrder",
                        "finished");
    }

    @Test
    void misspeltValueNamesTheAllowedOnes() throws Exception {
        Jvm jvm = Jvm.run(Inversion.class, List.of("-Dlatchkey.lockOrder=warning"));
        assertThat(jvm.exitCode()).isNotZero();
        assertThat(jvm.output()).contains("latchkey.lockOrder is \"warning\"", "off, warn, throw");
    }

    @Test
    void throwsOnEveryKindOfInversionAndOnNothingElse() throws Exception {
        assertThat(Jvm.run(Cases.class, List.of("-Dlatchkey.lockOrder=throw"))
                        .succeeded()
                        .output())
                .endsWith("finished");
    }

    static final class Cases {
        private static void assertInverted(Lock outer, Lock inner) {
            assertThatIllegalStateException()
                    .isThrownBy(() -> nest(outer, inner))
                    .withMessageContaining("opposite orders");
        }

        public static void main(String[] args) throws Exception {
            for (LockKind kind : LockKind.values()) {
                if (!kind.name().startsWith("JDK")) {
                    anyLock(kind.create(), kind.create(), kind.create());
                }
            }
            readWriteModesAreOneLock();
            upgradeUnderAnotherLockIsInvertedOnlyByAReader();
            equalLocksAreToldApart();
            keepsNoLockAlive();
            System.out.println("finished");
        }

        private static void anyLock(Lock a, Lock b, Lock c) throws Exception {
            nest(a, b);
            assertThat(b.tryLock()).isTrue();
            assertThat(a.tryLock()).as("a plain try is no inversion").isTrue();
            a.unlock();
            assertThat(a.tryLock(0, TimeUnit.DAYS)).isTrue();
            a.unlock();
            assertThatIllegalStateException().isThrownBy(() -> a.tryLock(1, TimeUnit.DAYS));
            assertThatIllegalStateException().isThrownBy(a::lockInterruptibly);
            c.lock(); // Under b, which a try took.
            c.unlock();
            b.unlock();
            assertInverted(c, a);
            a.lock();
            c.lock();
            assertThatIllegalStateException()
                    .isThrownBy(a.newCondition()::await)
                    .withMessageContaining("opposite orders");
            c.unlock();
            a.unlock();
        }

        private static void readWriteModesAreOneLock() {
            ParkingReadWriteLock shared = new ParkingReadWriteLock();
            Lock other = new ReentrantParkingLock();
            shared.upgradeLock().lock();
            other.lock();
            nest(shared.writeLock(), other);
            other.unlock();
            shared.upgradeLock().unlock();
            assertInverted(other, shared.readLock());
            Lock later = new ParkingLock();
            nest(shared.readLock(), later);
            assertInverted(later, shared.writeLock());
        }

        private static void upgradeUnderAnotherLockIsInvertedOnlyByAReader() {
            for (boolean readerFirst : new boolean[] {false, true}) {
                ParkingReadWriteLock shared = new ParkingReadWriteLock().named("index");
                Lock other = new ParkingLock();
                if (readerFirst) {
                    nest(shared.readLock(), other);
                }
                shared.upgradeLock().lock();
                if (readerFirst) {
                    assertInverted(other, shared.writeLock());
                } else {
                    nest(other, shared.writeLock());
                }
                shared.upgradeLock().unlock();
                nest(shared.writeLock(), other);
                if (!readerFirst) {
                    assertThatIllegalStateException()
                            .isThrownBy(() -> nest(shared.readLock(), other))
                            .withMessageContaining("\"index\"");
                }
            }
        }

        private static void equalLocksAreToldApart() {
            @SuppressWarnings("serial")
            class Alike extends ReentrantParkingLock {
                @Override
                public boolean equals(Object other) {
                    return other instanceof Alike;
                }

                @Override
                public int hashCode() {
                    return 0;
                }
            }
            Lock middle = new ParkingLock();
            Lock outer = new Alike();
            nest(outer, middle);
            nest(middle, new Alike());
            assertInverted(middle, outer);
        }

        private static void keepsNoLockAlive() {
            Lock kept = new ParkingLock();
            Lock earlier = new ParkingLock();
            Lock later = new ParkingLock();
            nest(earlier, kept);
            nest(kept, later);
            List<WeakReference<Lock>> references = List.of(new WeakReference<>(earlier), new WeakReference<>(later));
            earlier = null;
            later = null;
            references.forEach(ConcurrentTest::assertCollected);
            assertThat(kept.tryLock()).isTrue();
        }
    }
}
