package dev.latchkey.testing;

import dev.latchkey.locks.ParkingReadWriteLock;
import dev.latchkey.locks.SpinReadWriteLock;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The read-write locks that the contract suites run against. The JDK's are there as controls. */
public enum ReadWriteKind {
    PARKING(ParkingReadWriteLock::new, "upgradeable reentrant"),
    PARKING_FAIR(() -> new ParkingReadWriteLock(true), "upgradeable reentrant fifo"),
    SPIN(SpinReadWriteLock::new, "upgradeable"),
    JDK(ReentrantReadWriteLock::new, "reentrant"),
    JDK_FAIR(() -> new ReentrantReadWriteLock(true), "reentrant fifo");

    @SuppressWarnings("ImmutableEnumChecker")
    private final Supplier<ReadWriteLock> factory;

    private final String traits;

    ReadWriteKind(Supplier<ReadWriteLock> factory, String traits) {
        this.factory = factory;
        this.traits = traits;
    }

    public ReadWriteLock create() {
        return factory.get();
    }

    public boolean is(String trait) {
        return List.of(traits.split(" ")).contains(trait);
    }

    public static Stream<ReadWriteKind> upgradeable() {
        return Stream.of(values()).filter(kind -> kind.is("upgradeable"));
    }
}
