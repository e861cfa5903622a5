package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.AsyncMutex;
import dev.latchkey.KeyedLock;
import dev.latchkey.KeyedMutex;
import dev.latchkey.MultiGuard;
import dev.latchkey.Mutex;
import dev.latchkey.OptionLock;
import dev.latchkey.ReadGuard;
import dev.latchkey.RwLock;
import dev.latchkey.TryLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.LockKind;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An error at any point of an operation leaves exclusion intact, and the hold whole or absent. */
@Tag("once")
class ErrorInjectionTest {
    enum Family {
        MUTEX,
        PARKING,
        SPINNING,
        READ_WRITE,
        FAIR_READ_WRITE,
        CONDITIONS,
        EVENTS,
        BROKEN
    }

    @ParameterizedTest
    @EnumSource(names = "BROKEN", mode = EnumSource.Mode.EXCLUDE)
    void holdIsWholeOrAbsent(Family family) throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), family.name())).isEqualTo("0 faults");
    }

    @ParameterizedTest
    @EnumSource(names = {"MUTEX", "PARKING", "READ_WRITE", "CONDITIONS"})
    void soItIsWhileAProfileRunsAndHoldersAreTracked(Family family, @TempDir Path folder) throws Exception {
        Path profile = folder.resolve("run.collapsed");
        List<String> flags = List.of("-Dlatchkey.trackHolders=true", "-Dlatchkey.contention=" + profile);
        assertThat(Fork.instrumented(Program.class, flags, family.name())).isEqualTo("0 faults");
        assertThat(profile).isNotEmptyFile();
    }

    @Test
    void catchesABrokenLock() throws Exception {
        assertThat(Fork.instrumented(Program.class, List.of(), "BROKEN"))
                .containsPattern("STACK at BrokenLock.tryLock calling Thread.currentThread.*the lock stays held")
                .containsPattern("STACK at BrokenLock.unlock calling AtomicBoolean.set.*the lock stays held")
                .containsPattern("HEAP at BrokenLock.unlock.*an unlock allocates");
    }

    static final class Program {
        public static void main(String[] args) {
            Faults.hastenRechecks();
            Faults.shortenSpins();
            Trials trials = new Trials();
            switch (Family.valueOf(args[0])) {
                case MUTEX -> {
                    mutex(trials, "Mutex", () -> Mutex.of(0));
                    mutex(trials, "padded Mutex", () -> Mutex.padded(0));
                    mutex(trials, "Mutex that has had watchers", Program::watched);
                    several(trials);
                    values(trials);
                    mutex(trials, "Mutex over a lock", () -> Mutex.of(0, new ReentrantParkingLock()));
                }
                case PARKING ->
                    Subject.exclusive(
                                    LockKind.PARKING,
                                    LockKind.PARKING_FIFO,
                                    LockKind.PARKING_PADDED,
                                    LockKind.REENTRANT_PARKING,
                                    LockKind.REENTRANT_PARKING_FIFO)
                            .forEach(trials::locking);
                case SPINNING -> {
                    Subject.exclusive(
                                    LockKind.SPIN,
                                    LockKind.SPIN_PADDED,
                                    LockKind.TICKET,
                                    LockKind.MCS,
                                    LockKind.BARGING_MCS)
                            .forEach(trials::locking);
                    Subject.spinningReadWrite().forEach(trials::locking);
                }
                case READ_WRITE -> Subject.parkingReadWrite(false).forEach(trials::locking);
                case FAIR_READ_WRITE -> Subject.parkingReadWrite(true).forEach(trials::locking);
                case CONDITIONS ->
                    Stream.concat(LockKind.raw(), Stream.of(LockKind.PARKING_WRITE, LockKind.PARKING_WRITE_FIFO))
                            .forEach(kind -> trials.conditions(kind.name(), () -> Subject.of(kind.create())));
                case EVENTS -> events(trials);
                case BROKEN -> broken(trials);
            }
            trials.report();
        }

        /** A throw leaves all of a set free, and a key unused. */
        @SuppressWarnings("MustBeClosedChecker")
        private static void several(Trials trials) {
            for (int size : new int[] {2, 3}) {
                trials.atEveryPoint("lockAll of " + size, injection -> {
                    Mutex<?>[] set =
                            Stream.generate(() -> Mutex.of(0)).limit(size).toArray(Mutex<?>[]::new);
                    MultiGuard[] held = {null};
                    if (injection.survives(() -> held[0] = Mutex.lockAll(set))) {
                        held[0].close();
                    }
                    Trials.check(Stream.of(set).noneMatch(Mutex::isLocked), "a member stays held");
                });
            }
            for (int size : new int[] {2, 3}) {
                closedAgain(trials, "MultiGuard of " + size, () -> {
                    Mutex<?>[] set =
                            Stream.generate(() -> Mutex.of(0)).limit(size).toArray(Mutex<?>[]::new);
                    return new Open(Mutex.lockAll(set), () -> Stream.of(set).noneMatch(Mutex::isLocked));
                });
            }
            closedAgain(trials, "a key that another has come to", () -> {
                KeyedLock<String> lock = KeyedLock.create();
                ReadGuard<String> guard = lock.lock("Aa");
                lock.run("BB", () -> {});
                return new Open(guard, () -> lock.size() == 0 && lock.with("Aa", () -> true));
            });
            closedAgain(trials, "a detached guard", () -> {
                Mutex<Integer> mutex = Mutex.of(0);
                return new Open(mutex.lock().detach(), () -> !mutex.isLocked());
            });
            closedAgain(trials, "TryLock", () -> {
                TryLock<Integer> lock = TryLock.of(0);
                return new Open(lock.tryLock(), () -> lock.tryLock() != null);
            });
            closedAgain(trials, "OptionLock", () -> {
                OptionLock<Integer> lock = OptionLock.of(0);
                return new Open(lock.tryLock(), () -> lock.tryLock() != null);
            });
            for (Function<RwLock<Integer>, AutoCloseable> mode : List.<Function<RwLock<Integer>, AutoCloseable>>of(
                    RwLock::read, RwLock::write, RwLock::upgradeableRead)) {
                closedAgain(trials, "RwLock", () -> {
                    RwLock<Integer> lock = RwLock.of(0);
                    return new Open(
                            mode.apply(lock),
                            () -> lock.toString().endsWith("ParkingReadWriteLock[Write locks = 0, Read locks = 0]]"));
                });
            }
            for (boolean crowded : List.of(false, true)) {
                trials.atEveryPoint("KeyedLock, crowded " + crowded, injection -> {
                    KeyedLock<String> lock = KeyedLock.create();
                    ReadGuard<String> neighbour = lock.lock(crowded ? "Aa" : "far"); // Aa and BB have one hash.
                    injection.onlyAtNewDepths();
                    injection.survives(() -> lock.run("BB", () -> {}));
                    neighbour.close();
                    Trials.check(lock.size() == 0, "a key stays in use");
                });
            }
        }

        /** A throw leaves the value in place or with the caller, and the key or the mutex free. */
        @SuppressWarnings({"MustBeClosedChecker", "FutureReturnValueIgnored"})
        private static void values(Trials trials) {
            for (boolean present : List.of(false, true)) {
                trials.atEveryPoint("KeyedMutex, present " + present, injection -> {
                    KeyedMutex<String, Integer> values = KeyedMutex.of(key -> 7);
                    values.run(present ? "BB" : "Aa", value -> {});
                    injection.onlyAtNewDepths();
                    injection.survives(() -> values.run("BB", value -> {}));
                    Trials.check(values.update("BB", value -> value + 1) == 8, "the value is wrong");
                    boolean removed = injection.survives(() -> values.remove("BB"));
                    Trials.check(values.remove("BB").isEmpty() == removed, "the value is lost");
                });
            }
            closedAgain(trials, "KeyedMutex", () -> {
                KeyedMutex<String, Integer> values = KeyedMutex.of(key -> 0);
                return new Open(values.lock("key"), () -> values.tryLock("key") != null);
            });
            closedAgain(trials, "several keys", () -> {
                KeyedLock<String> lock = KeyedLock.create();
                AutoCloseable[] guard = {null};
                Fork.named("tryLockAll", () -> guard[0] = lock.tryLockAll(Duration.ZERO, List.of("Aa", "BB", "c")));
                return new Open(guard[0], () -> lock.size() == 0);
            });
            for (boolean queued : List.of(false, true)) {
                trials.atEveryPoint("AsyncMutex, queued " + queued, injection -> {
                    AsyncMutex<Integer> mutex = AsyncMutex.of(0);
                    CompletableFuture<Integer> first =
                            queued ? new CompletableFuture<>() : CompletableFuture.completedFuture(0);
                    mutex.withAsync(value -> first);
                    CompletableFuture<?>[] future = {null};
                    injection.survives(() -> future[0] = mutex.withAsync(CompletableFuture::completedFuture));
                    first.complete(0);
                    Trials.check(future[0] == null || future[0].isDone(), "the section never ends");
                    Trials.check(mutex.with(value -> value).isDone(), "the mutex stays held");
                });
            }
        }

        /** A waker that throws has changed nothing, and can try again. Its waiters have no timer to fall back on. */
        private static void events(Trials trials) {
            for (String name : List.of("WaitGroup", "Parker", "Barrier", "Once")) {
                trials.atEveryPoint(name, injection -> {
                    Event event = Event.all().get(name).call();
                    Agent.Pending<Void> waiter = trials.startWaiting(event.waiting());
                    if (!injection.survives(event.bringing())) {
                        event.bringing().run();
                    }
                    waiter.get();
                });
            }
        }

        @SuppressWarnings("MustBeClosedChecker")
        private static Mutex<Integer> watched() {
            Mutex<Integer> mutex = Mutex.of(0);
            Fork.named(
                    "lockWhen",
                    () -> assertThat(mutex.lockWhen(value -> false, Duration.ZERO))
                            .isNull());
            return mutex;
        }

        private record Open(AutoCloseable guard, BooleanSupplier isFree) {}

        private static void closedAgain(Trials trials, String name, Supplier<Open> guards) {
            trials.atEveryPoint("closing " + name, injection -> {
                Open open = guards.get();
                if (!injection.survives(open.guard()::close)) {
                    open.guard().close();
                }
                Trials.check(open.isFree().getAsBoolean(), "a second close left it held");
            });
        }

        /** Without a waiter, which this lock would keep for ever. */
        private static void broken(Trials trials) {
            trials.uncontended("BrokenLock", () -> Subject.of(new BrokenLock()));
        }

        private static void mutex(Trials trials, String name, Supplier<Mutex<Integer>> mutexes) {
            trials.locking(name, () -> Subject.of(new GuardLock(mutexes.get())));
            for (Trials.Holder holder : EnumSet.complementOf(EnumSet.of(Trials.Holder.STAYS))) {
                trials.atEveryPoint(name + " run, holder " + holder, injection -> {
                    Mutex<Integer> mutex = mutexes.get();
                    Subject subject = Subject.of(new GuardLock(mutex));
                    Runnable holderLeaves = trials.hold(subject, holder, injection);
                    injection.onlyAtNewDepths();
                    injection.survives(() -> mutex.run(value -> {}));
                    holderLeaves.run();
                    trials.checkFree(subject);
                });
            }
            for (boolean waits : List.of(false, true)) {
                trials.atEveryPoint(name + (waits ? " lockWhen that waits" : " lockWhen"), injection -> {
                    GuardLock lock = new GuardLock(mutexes.get());
                    AtomicBoolean ready = new AtomicBoolean(!waits);
                    injection.whenWaiting(true, trials.once(() -> {
                        lock.lock();
                        ready.set(true);
                        lock.unlock();
                    }));
                    if (injection.survives(() -> lock.lockWhen(ready::get))) {
                        trials.checkHeld(lock);
                        lock.unlock();
                    }
                    trials.checkFree(Subject.of(lock));
                });
            }
            trials.atEveryPoint(name + " unlock with a lockWhen waiting", injection -> {
                GuardLock lock = new GuardLock(mutexes.get());
                AtomicBoolean ready = new AtomicBoolean();
                Agent.Pending<Void> watcher = trials.startWaiting(() -> {
                    lock.lockWhen(ready::get);
                    lock.unlock();
                });
                lock.lock();
                ready.set(true);
                Trials.unlock(lock, injection);
                watcher.get();
                trials.checkFree(Subject.of(lock));
            });
        }
    }
}
