package dev.latchkey.testing;

import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.SpinReadWriteLock;
import dev.latchkey.locks.TicketLock;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The exclusive locks that the contract suites run against. The JDK's are there as controls. */
public enum LockKind {
    PARKING(ParkingLock::new, "raw"),
    PARKING_FIFO(() -> new ParkingLock(true), "raw fifo"),
    REENTRANT_PARKING(ReentrantParkingLock::new, "raw reentrant"),
    REENTRANT_PARKING_FIFO(() -> new ReentrantParkingLock(true), "raw reentrant fifo"),
    PARKING_PADDED(ParkingLock::padded, "raw"),
    SPIN(SpinLock::new, "raw"),
    SPIN_PADDED(SpinLock::padded, "raw"),
    TICKET(TicketLock::new, "raw fifo"),
    MCS(McsLock::new, "raw fifo"),
    BARGING_MCS(BargingMcsLock::new, "raw"),
    SPIN_WRITE(() -> new SpinReadWriteLock().writeLock(), ""),
    PARKING_WRITE(() -> new ParkingReadWriteLock().writeLock(), "reentrant"),
    PARKING_WRITE_FIFO(() -> new ParkingReadWriteLock(true).writeLock(), "reentrant fifo"),
    JDK(ReentrantLock::new, "reentrant"),
    JDK_FIFO(() -> new ReentrantLock(true), "reentrant fifo");

    @SuppressWarnings("ImmutableEnumChecker")
    private final Supplier<Lock> factory;

    private final String traits;

    LockKind(Supplier<Lock> factory, String traits) {
        this.factory = factory;
        this.traits = traits;
    }

    public Lock create() {
        return factory.get();
    }

    public boolean is(String trait) {
        return List.of(traits.split(" ")).contains(trait);
    }

    public static Stream<LockKind> raw() {
        return Stream.of(values()).filter(kind -> kind.is("raw"));
    }
}
