package dev.latchkey.stress.soak;

import dev.latchkey.RwLock;
import dev.latchkey.UpgradeableGuard;
import dev.latchkey.WriteGuard;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.SpinReadWriteLock;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** The read-write locks, in every mode and through every move between modes. */
final class ReadWrites implements Soak.Family {
    private final List<RwLock<Tally>> locks = Stream.of(
                    new ParkingReadWriteLock(), new ParkingReadWriteLock(true), new SpinReadWriteLock())
            .map(lock -> RwLock.of(new Tally(), lock))
            .toList();

    @Override
    public void step(Random random) throws InterruptedException {
        RwLock<Tally> lock = locks.get(Math.floorMod(System.nanoTime() >> 25, locks.size()));
        Duration timeout = Soak.shortTimeout(random);
        int form = random.nextInt(4);
        int mode = random.nextInt(8);
        if (mode == 0) {
            try (var edit = form == 0
                    ? lock.write()
                    : form == 1 ? lock.writeInterruptibly() : form == 2 ? lock.tryWrite() : lock.tryWrite(timeout)) {
                if (edit != null) {
                    writeAndDowngrade(edit, random);
                }
            }
        } else if (mode == 1) {
            try (var look = form < 2 ? lock.upgradeableRead() : lock.tryUpgradeableRead(timeout)) {
                if (look != null) {
                    readAndUpgrade(look, random);
                }
            }
        } else {
            try (var look = form == 0
                    ? lock.read()
                    : form == 1 ? lock.readInterruptibly() : form == 2 ? lock.tryRead() : lock.tryRead(timeout)) {
                if (look != null) {
                    look.get().read(random);
                }
            }
        }
    }

    private static void writeAndDowngrade(WriteGuard<Tally> edit, Random random) {
        edit.get().write(random);
        if (random.nextBoolean()) {
            long written = edit.get().read(random);
            try (var look = edit.downgrade()) {
                Soak.require(look.get().read(random) == written, "a writer got in during a downgrade");
            }
        }
    }

    private static void readAndUpgrade(UpgradeableGuard<Tally> look, Random random) throws InterruptedException {
        long seen = look.get().read(random);
        try (var edit = random.nextBoolean() ? look.upgrade() : look.tryUpgrade(Soak.shortTimeout(random))) {
            if (edit != null) {
                Soak.require(edit.get().read(random) == seen, "a writer got in before an upgrade");
                edit.get().write(random);
            }
        }
    }

    @Override
    public void audit() {
        for (RwLock<Tally> lock : locks) {
            Soak.require(
                    lock.toString().matches("RwLock\\[\\w+\\[(unlocked|Write locks = 0, Read locks = 0)]]"),
                    lock + " did not end free");
            lock.runWrite(Tally::audit);
        }
    }
}
