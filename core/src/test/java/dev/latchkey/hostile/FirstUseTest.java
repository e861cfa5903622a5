package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.Guard;
import dev.latchkey.Mutex;
import dev.latchkey.OptionLock;
import dev.latchkey.RwLock;
import dev.latchkey.TryLock;
import dev.latchkey.diagnostics.Contention;
import dev.latchkey.internal.readwrite.ReadPlaces.Place;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.LockKind;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JVM's first use of a feature meets a full stack or heap, where a class initializer would fail for good. */
@Tag("once")
class FirstUseTest {
    private static final List<String> SMALL = List.of("-Xmx8m", "-Xss256k");

    @ParameterizedTest
    @EnumSource
    void worksAfterAFirstUseOnAFullStack(Feature feature) throws Exception {
        assertThat(Fork.plain(FullStack.class, SMALL, feature.name())).isEqualTo("works");
    }

    static final class FullStack {
        public static void main(String[] args) throws Exception {
            Feature.Use use = Feature.valueOf(args[0]).prepare();
            useAtEveryDepth(use);
            use.run();
            System.out.println("works");
        }

        /** Tries at the end of the stack, and then one frame further up each time until there is room. */
        @SuppressWarnings("InfiniteRecursion")
        private static void useAtEveryDepth(Feature.Use use) throws Exception {
            try {
                useAtEveryDepth(use);
            } catch (StackOverflowError e) {
                use.run();
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void worksAfterAFirstUseOnAFullHeap(Feature feature) throws Exception {
        assertThat(Fork.plain(FullHeap.class, SMALL, feature.name())).isEqualTo("works");
    }

    static final class FullHeap {
        static Object[] ballast;

        public static void main(String[] args) throws Exception {
            Feature.Use use = Feature.valueOf(args[0]).prepare();
            fill();
            try {
                use.run();
            } catch (OutOfMemoryError allowed) {
                // The next use has to work.
            }
            ballast = null;
            use.run();
            System.out.println("works");
        }

        static void fill() {
            for (int size = 1 << 16; size > 0; size /= 16) {
                try {
                    while (true) {
                        Object[] link = new Object[size];
                        link[0] = ballast;
                        ballast = link;
                    }
                } catch (OutOfMemoryError full) {
                    // Smaller pieces may still fit.
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void worksOnAStackTooSmallForTheInitializers(Feature feature) throws Exception {
        assertThat(Fork.plain(SmallStack.class, List.of("-Xint"), feature.name()))
                .isEqualTo("works");
    }

    static final class SmallStack {
        public static void main(String[] args) throws Exception {
            FutureTask<String> use = new FutureTask<>(() -> {
                Feature.valueOf(args[0]).prepare().run();
                return "works";
            });
            new Thread(null, use, "small", 256 << 10) {}.start();
            System.out.println(use.get());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Mutex", "ParkingLock", "ReentrantParkingLock"})
    void firstUncontendedLockLoadsFewClasses(String lock) throws Exception {
        assertThat(Integer.parseInt(Fork.plain(FirstLock.class, List.of(), lock)))
                .isBetween(5, 50);
    }

    static final class FirstLock {
        public static void main(String[] args) {
            ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
            long before = classes.getTotalLoadedClassCount();
            switch (args[0]) {
                case "Mutex" -> Mutex.of(0).replace(1);
                case "ParkingLock" -> pass(new ParkingLock());
                default -> pass(new ReentrantParkingLock());
            }
            System.out.println(classes.getTotalLoadedClassCount() - before);
        }

        private static void pass(Lock lock) {
            lock.lock();
            lock.unlock();
        }
    }

    @Test
    void firstSubclassOfThreadClosesADetachedGuardOnAFullHeap() throws Exception {
        assertThat(Fork.plain(Detached.class, SMALL)).isEqualTo("unlocked");
    }

    static final class Detached {
        /** JDK 17 needs a little to inspect the class. */
        static byte[] spare = new byte[50_000];

        @SuppressWarnings("MustBeClosedChecker")
        public static void main(String[] args) throws Exception {
            Mutex<Integer> mutex = Mutex.of(0);
            Guard<Integer> guard = mutex.lock().detach();
            Thread closer = new Thread() {
                @Override
                public void run() {
                    FullHeap.fill();
                    spare = null;
                    guard.close();
                    FullHeap.ballast = null;
                }
            };
            closer.start();
            closer.join();
            System.out.println(mutex.isLocked() ? "still locked" : "unlocked");
        }
    }

    @Test
    void firstSubclassOfThreadForcesAProfiledUnlockOnAFullHeap() throws Exception {
        assertThat(Fork.plain(Forced.class, SMALL)).isEqualTo("unlocked");
    }

    static final class Forced {
        static boolean returned;

        @SuppressWarnings({"try", "LockNotBeforeTry"})
        public static void main(String[] args) throws Exception {
            ParkingLock lock = new ParkingLock();
            Thread waiter = new Thread(lock::lock);
            Thread forcer = new Thread() {
                @Override
                public void run() {
                    FullHeap.fill();
                    try {
                        lock.forceUnlock();
                        returned = true;
                    } finally {
                        FullHeap.ballast = null;
                    }
                }
            };
            try (Contention.Profile profile = Contention.start()) {
                lock.lock();
                waiter.start();
                Fork.spinUntil(() -> waiter.getState() == Thread.State.WAITING);
                forcer.start();
                forcer.join();
                waiter.join();
            }
            System.out.println(returned ? "unlocked" : "it threw");
        }
    }

    @Test
    void firstUnlocksWorkOnAFullHeap() throws Exception {
        assertThat(Fork.plain(Unlocks.class, List.of("-Xmx24m"))).isEqualTo("unlocked");
    }

    static final class Unlocks {
        @SuppressWarnings("MustBeClosedChecker")
        public static void main(String[] args) throws Exception {
            List<AutoCloseable> holds = new ArrayList<>();
            List<BooleanSupplier> free = new ArrayList<>();
            Map<String, Supplier<Subject>> kinds =
                    Subject.exclusive(LockKind.raw().toArray(LockKind[]::new));
            kinds.putAll(Subject.spinningReadWrite());
            for (Place place : Place.values()) {
                kinds.put("read " + place, Subject.parkingReadWrite(false).get("read/write " + place));
            }
            for (String modes : List.of("write/write", "upgrade/write", "read/write/write")) {
                kinds.put(modes, Subject.parkingReadWrite(false).get(modes + " SOLO"));
            }
            for (int i = 0; i < 300; i++) {
                for (Supplier<Subject> kind : kinds.values()) {
                    Subject subject = kind.get();
                    for (Lock lock : Arrays.asList(subject.outer(), subject.own())) {
                        if (lock != null) {
                            subject.take(lock);
                            holds.add(lock::unlock);
                        }
                    }
                    free.add(subject.sole()::tryLock);
                }
                Mutex<Integer> mutex = Mutex.of(0);
                holds.add(mutex.lock());
                free.add(() -> !mutex.isLocked());
                holds.add(TryLock.of(0).tryLock());
                holds.add(OptionLock.of(0).tryLock());
                RwLock<Integer> shared = RwLock.of(0);
                holds.add(i % 3 == 0 ? shared.read() : i % 3 == 1 ? shared.write() : shared.upgradeableRead());
                free.add(() -> shared.tryWrite() != null);
            }
            AutoCloseable[] all = holds.toArray(AutoCloseable[]::new);
            FullHeap.fill();
            int closed = 0;
            try {
                for (; closed < all.length; closed++) {
                    all[closed].close();
                }
            } catch (OutOfMemoryError e) {
                FullHeap.ballast = null;
                throw new AssertionError("Unlock number " + closed + " allocates", e);
            }
            FullHeap.ballast = null;
            boolean unlocked = CompletableFuture.supplyAsync(
                            () -> free.stream().allMatch(BooleanSupplier::getAsBoolean))
                    .get();
            System.out.println(unlocked ? "unlocked" : "still locked");
        }
    }
}
