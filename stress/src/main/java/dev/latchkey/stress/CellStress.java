package dev.latchkey.stress;

import static java.util.Objects.requireNonNull;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.latchkey.Guard;
import dev.latchkey.Lazy;
import dev.latchkey.Once;
import dev.latchkey.OptionLock;
import dev.latchkey.TryLock;
import dev.latchkey.atomic.AtomicCell;
import dev.latchkey.atomic.AtomicOption;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IZ_Result;
import org.openjdk.jcstress.infra.results.I_Result;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** The cells publish safely, and the sequential order of {@link TryLock} loses no work. */
public final class CellStress {
    private CellStress() {}

    /** An object whose fields are not final, so that nothing but the cell publishes them. */
    @Outcome(
            id = {"0", "2"},
            expect = ACCEPTABLE,
            desc = "Not there yet, or whole")
    @Outcome(expect = FORBIDDEN, desc = "Seen before its fields were")
    public static class Payload {
        private int x = 1;
        private int y = 1;

        /** Never 0, so that a payload with no field set is not mistaken for an absent one. */
        int check() {
            return x + y == 2 ? 2 : -1;
        }
    }

    @JCStressTest
    @JCStressMeta(Payload.class)
    @State
    public static class OncePublishes {
        private final Once<Payload> once = Once.empty();

        @Actor
        public void writer() {
            once.set(new Payload());
        }

        @Actor
        public void reader(I_Result r) {
            r.r1 = once.get().map(Payload::check).orElse(0);
        }
    }

    @JCStressTest
    @JCStressMeta(Payload.class)
    @State
    public static class OptionLockPublishes {
        private final OptionLock<Payload> lock = OptionLock.empty();

        @Actor
        public void writer() {
            lock.tryFill(new Payload()).orElseThrow();
        }

        @Actor
        public void reader(I_Result r) {
            r.r1 = lock.tryTake().mapOr(0, Payload::check);
        }
    }

    @JCStressTest
    @JCStressMeta(Payload.class)
    @State
    public static class AtomicOptionPublishes {
        private final AtomicOption<Payload> slot = AtomicOption.empty();

        @Actor
        public void writer() {
            slot.fill(new Payload());
        }

        @Actor
        public void reader(I_Result r) {
            r.r1 = slot.take().map(Payload::check).orElse(0);
        }
    }

    @JCStressTest
    @JCStressMeta(Payload.class)
    @State
    public static class AtomicCellPublishes {
        private final AtomicCell<Optional<Payload>> cell = AtomicCell.of(Optional.empty());

        @Actor
        public void writer() {
            cell.set(Optional.of(new Payload()));
        }

        @Actor
        public void reader(I_Result r) {
            r.r1 = cell.get().map(Payload::check).orElse(0);
        }
    }

    @JCStressTest
    @Outcome(id = "2, true", expect = ACCEPTABLE, desc = "Both got the same whole object")
    @Outcome(expect = FORBIDDEN, desc = "Computed twice, or seen before its fields were")
    @State
    public static class LazyComputesOnce {
        private final Lazy<Payload> lazy = Lazy.of(Payload::new);
        private @Nullable Payload first;
        private @Nullable Payload second;

        @Actor
        public void first(IZ_Result r) {
            first = lazy.get();
            r.r1 = first.check();
        }

        @Actor
        public void second() {
            second = lazy.get();
        }

        @Arbiter
        public void same(IZ_Result r) {
            r.r2 = Objects.equals(first, second);
        }
    }

    @JCStressTest
    @JCStressMeta(FlagAndTry.class)
    @State
    public static class TryLockIsSequential {
        private final TryLock<String> lock = TryLock.of("");
        private final Guard<String> held = requireNonNull(lock.tryLock(TryLock.Order.SEQUENTIAL));
        private volatile boolean flag;

        @Actor
        public void holder(ZZ_Result r) {
            held.close();
            r.r1 = flag;
        }

        @Actor
        public void trier(ZZ_Result r) {
            flag = true;
            r.r2 = lock.tryLock(TryLock.Order.SEQUENTIAL) != null;
        }
    }
}
