package dev.latchkey.model;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.RwLock;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.readwrite.SlotsForModels;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.UpgradeableReadWriteLock;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReadWriteModelTest {
    enum Role {
        READER,
        /** Reads twice, the second time with re-entry. */
        REREADER,
        TIMED_READER,
        BARGING_READER,
        WRITER,
        TIMED_WRITER,
        /** Makes whoever its first release wakes overdue, and then stalled. */
        SLOW_WRITER,
        DOWNGRADER,
        /** Takes the upgrade lock, and does not write. */
        LOOKER,
        /** Gives up on the upgrade lock itself, where TIMED_UPGRADER gives up on the write. */
        TIMED_LOOKER,
        /** Takes the upgrade lock ahead of everyone, which changes who is first. */
        BARGING_LOOKER,
        /** Awaits a condition, until a timeout, while it holds all three modes. */
        AWAITER,
        UPGRADER,
        TIMED_UPGRADER;

        @SuppressWarnings("WaitNotInLoop")
        void play(UpgradeableReadWriteLock lock, Room room, int[] version) throws Exception {
            Lock read = lock.readLock();
            Lock write = lock.writeLock();
            Model.Step writing = () -> {
                room.write();
                version[0]++;
            };
            switch (this) {
                case READER -> Room.inside(read, room::read);
                case REREADER -> {
                    Room.inside(read, room::read);
                    Room.inside(read, () -> Room.insideIfFree(read, room::read));
                }
                case TIMED_READER -> Room.insideUnlessLate(read, room::read);
                case BARGING_READER -> Room.insideIfFree(read, () -> Room.inside(read, room::read));
                case LOOKER -> Room.inside(lock.upgradeLock(), room::read);
                case TIMED_LOOKER -> Room.insideUnlessLate(lock.upgradeLock(), room::read);
                case BARGING_LOOKER -> Room.insideIfFree(lock.upgradeLock(), room::read);
                case AWAITER ->
                    Room.inside(
                            write,
                            () -> Room.inside(
                                    lock.upgradeLock(),
                                    () -> Room.inside(read, () -> {
                                        write.newCondition().awaitNanos(5_000_000);
                                        writing.run();
                                    })));
                case WRITER -> Room.inside(write, writing);
                case SLOW_WRITER -> {
                    Room.inside(write, () -> Scheduler.advance(2_000_000));
                    Scheduler.advance(20_000_000);
                    Room.inside(write, writing);
                }
                case TIMED_WRITER -> Room.insideUnlessLate(write, writing);
                case DOWNGRADER -> {
                    write.lock();
                    int written = ++version[0];
                    read.lock();
                    write.unlock();
                    Model.require(version[0] == written, "a writer got in during the downgrade");
                    read.unlock();
                }
                case UPGRADER, TIMED_UPGRADER ->
                    Room.inside(lock.upgradeLock(), () -> {
                        int seen = version[0];
                        Model.Step upgraded = () -> {
                            Model.require(version[0] == seen, "a writer got in before the upgrade");
                            writing.run();
                        };
                        if (this == UPGRADER) {
                            Room.inside(write, upgraded);
                        } else {
                            Room.insideUnlessLate(write, upgraded);
                        }
                    });
            }
        }
    }

    static void check(Supplier<UpgradeableReadWriteLock> factory, String roles) throws Exception {
        check(factory, roles, (model, steps) -> steps.forEach(model::thread));
    }

    private static void check(
            Supplier<UpgradeableReadWriteLock> factory, String roles, BiConsumer<Model, List<Model.Step>> start)
            throws Exception {
        List<Role> cast = Stream.of(roles.split(" ")).map(Role::valueOf).toList();
        Model.check(model -> {
            UpgradeableReadWriteLock lock = factory.get();
            Room room = new Room();
            int[] version = {0};
            start.accept(
                    model,
                    cast.stream()
                            .<Model.Step>map(role -> () -> role.play(lock, room, version))
                            .toList());
            model.afterwards(() -> {
                Room.requireIdle(lock.writeLock());
                Room.requireIdle(lock.readLock());
            });
        });
    }

    @ParameterizedTest
    @CsvSource({
        "false, false, REREADER REREADER",
        "false, false, REREADER WRITER",
        "false, true, REREADER WRITER",
        "false, false, REREADER UPGRADER",
        "false, true, REREADER UPGRADER",
        "false, true, DOWNGRADER WRITER",
        "false, false, UPGRADER WRITER",
        "false, false, UPGRADER UPGRADER",
        "false, false, READER TIMED_WRITER READER",
        "false, true, READER TIMED_WRITER READER",
        "false, true, READER WRITER WRITER",
        "false, false, READER TIMED_UPGRADER WRITER",
        "false, true, WRITER UPGRADER READER",
        "false, false, SLOW_WRITER READER WRITER",
        "false, false, SLOW_WRITER READER READER",
        "false, true, SLOW_WRITER UPGRADER READER",
        "true, false, UPGRADER UPGRADER READER",
        "true, false, WRITER TIMED_LOOKER READER",
        "true, true, WRITER TIMED_READER WRITER",
        "true, false, READER UPGRADER WRITER",
        "false, false, READER BARGING_LOOKER WRITER",
        "true, false, BARGING_LOOKER WRITER READER",
        "false, false, AWAITER READER WRITER",
        "true, true, AWAITER UPGRADER READER"
    })
    void parkingLockExcludesAndStrandsNobody(boolean fair, boolean slots, String roles) throws Exception {
        check(() -> parkingLock(fair, slots), roles);
    }

    private static ParkingReadWriteLock parkingLock(boolean fair, boolean slots) {
        ParkingReadWriteLock lock = new ParkingReadWriteLock(fair);
        return slots ? SlotsForModels.withOpenSlots(lock) : lock;
    }

    /** The first role's thread is the one that does not run. */
    @ParameterizedTest
    @CsvSource({
        "false, false, WRITER READER REREADER",
        "false, true, WRITER READER REREADER",
        "false, true, WRITER READER UPGRADER",
        "false, false, WRITER AWAITER READER",
        "false, false, READER WRITER WRITER",
        "false, true, READER DOWNGRADER UPGRADER",
        "false, true, UPGRADER READER REREADER",
        "false, false, LOOKER WRITER READER",
        "true, false, WRITER BARGING_READER BARGING_LOOKER"
    })
    void wokenThreadThatNeverRunsStrandsNobody(boolean fair, boolean slots, String roles) throws Exception {
        check(
                () -> parkingLock(fair, slots),
                roles,
                (model, steps) -> model.heldBackThread(steps.get(0), steps.subList(1, steps.size())));
    }

    /** In every schedule a read's end wakes a writer that does not run, and another read follows. */
    private static void checkReadBehindAWokenWriter(boolean fair) throws Exception {
        Model.check(model -> {
            ParkingReadWriteLock lock = new ParkingReadWriteLock(fair);
            AtomicBoolean reading = new AtomicBoolean();
            Model.Step writer = () -> {
                while (!reading.get()) {
                    Thread.onSpinWait();
                }
                Room.inside(lock.writeLock(), () -> {});
            };
            Model.Step reader = () -> {
                Room.inside(lock.readLock(), () -> {
                    reading.set(true);
                    Scheduler.awaitSleepOfHeldBack();
                });
                Room.inside(lock.readLock(), () -> {});
            };
            model.heldBackThread(writer, List.of(reader));
        });
    }

    /** The fair lock shows that holding a thread back can make a check fail. */
    @Test
    void onlyAFairLockWaitsForAWokenThreadThatNeverRuns() throws Exception {
        checkReadBehindAWokenWriter(false);
        assertThatThrownBy(() -> checkReadBehindAWokenWriter(true)).hasMessageContaining("hung");
    }

    @Test
    void fairLockLetsNoWriterPassOneThatOnlyTheUpgradeLockKeptOut() throws Exception {
        Model.check(1_000, model -> {
            ParkingReadWriteLock lock = new ParkingReadWriteLock(true);
            AtomicBoolean served = new AtomicBoolean();
            model.thread(() -> Room.inside(lock.upgradeLock(), () -> {}));
            model.thread(() -> Room.inside(lock.writeLock(), () -> served.set(true)));
            model.thread(() -> {
                if (lock.hasQueuedThreads() && lock.writeLock().tryLock(0, TimeUnit.SECONDS)) {
                    Model.require(served.get(), "a queued writer was overtaken");
                    lock.writeLock().unlock();
                }
            });
        });
    }

    /** The fault needs three switches at exact points, and so many schedules. */
    @Test
    void readTryThatMetAWriterDoesNotFailALaterWriteTryForNothing() throws Exception {
        Model.check(3_000, model -> {
            ParkingReadWriteLock lock = SlotsForModels.withOpenSlots(new ParkingReadWriteLock());
            boolean[] entered = {false, false};

            model.thread(() -> {
                Room.insideIfFree(lock.readLock(), () -> entered[0] = true);
            });
            model.thread(() -> {
                Room.insideIfFree(lock.writeLock(), () -> {});

                Room.insideIfFree(lock.writeLock(), () -> entered[1] = true);
            });
            model.afterwards(() -> Model.require(entered[0] || entered[1], "both tries failed on a free lock"));
        });
    }

    @Test
    void writeTryFailsOnlyForAReadTryThatSucceeds() throws Exception {
        Model.check(model -> {
            ParkingReadWriteLock lock = SlotsForModels.withOpenSlots(new ParkingReadWriteLock());
            boolean[] writeFailed = {false};
            boolean[] readFailed = {false};
            model.thread(() -> {
                Room.insideIfFree(lock.readLock(), () -> {});
                readFailed[0] = true;
                Room.insideIfFree(lock.readLock(), () -> readFailed[0] = false);
            });
            model.thread(() -> {
                if (readFailed[0] && !lock.writeLock().tryLock()) {
                    writeFailed[0] = true;
                    Room.insideIfFree(lock.writeLock(), () -> {});
                }
            });
            model.afterwards(() -> Model.require(!(writeFailed[0] && readFailed[0]), "a try failed on a free lock"));
        });
    }

    @Test
    void optimisticReadKeepsNoHalfMadeChange() throws Exception {
        Model.check(model -> {
            RwLock<int[]> pair = RwLock.of(new int[2]);
            model.thread(() -> pair.runWrite(both -> {
                both[0]++;
                both[1]++;
            }));
            model.thread(
                    () -> Model.require(pair.withOptimisticRead(both -> both[0] == both[1]), "a torn read was kept"));
        });
    }
}
