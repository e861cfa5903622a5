package dev.latchkey.locks;

import static java.util.Objects.requireNonNull;

import dev.latchkey.diagnostics.Checks;
import dev.latchkey.internal.jvm.CallSite;
import dev.latchkey.internal.jvm.Settings;
import dev.latchkey.internal.jvm.ThreadIds;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;

/**
 * The read-write form of {@link PeaceLock}, for code whose own schedule keeps writers apart from everyone else.
 *
 * <pre>{@code
 * RwLock<int[]> row = RwLock.of(new int[8], new PeaceReadWriteLock()); // or RwLock.peaceful(...)
 * int first = row.withRead(cells -> cells[0]);
 * }</pre>
 *
 * <p>With {@linkplain Checks checks} on, reads may overlap each other and one upgrade hold. The writer may take the
 * other two modes, and the holder of the upgrade lock may write. Any other overlap, a second write by one thread
 * included, throws {@link ConcurrentModificationException}. With checks off it does nothing and orders no memory.
 *
 * <p>Any thread may release a hold. If one releases a read that it did not take while several are held, the oldest is
 * taken to have ended, and a later report may name the wrong reader.
 */
@SuppressWarnings("serial") // Written as a SerialForm.
public final class PeaceReadWriteLock implements UpgradeableReadWriteLock, Serializable {
    private record Hold(View view, CallSite site) {}

    private final View readLock = new View("read", SerialForm.READ_LOCK);
    private final View writeLock = new View("write", SerialForm.WRITE_LOCK);
    private final View upgradeLock = new View("upgrade", SerialForm.UPGRADE_LOCK);

    /** Replaced whole, so that each check sees one consistent state. */
    private final AtomicReference<List<Hold>> holds = new AtomicReference<>(List.of());

    /** Creates a lock. */
    public PeaceReadWriteLock() {}

    @Override
    public Lock readLock() {
        return readLock;
    }

    @Override
    public Lock writeLock() {
        return writeLock;
    }

    @Override
    public Lock upgradeLock() {
        return upgradeLock;
    }

    /** Describes the lock's state, without taking it. */
    @Override
    public String toString() {
        if (!Settings.CHECKS) {
            return "PeaceReadWriteLock[unchecked]";
        }
        List<Hold> now = requireNonNull(holds.get());
        long owner = now.stream()
                .filter(hold -> hold.view != readLock)
                .mapToLong(hold -> hold.site.threadId())
                .findAny()
                .orElse(ThreadIds.NONE);
        return ReadWriteText.describe(
                this,
                owner,
                writeLock.among(now).count() > 0,
                upgradeLock.among(now).count() > 0,
                readLock.among(now).count());
    }

    @Serial
    private Object writeReplace() {
        return SerialForm.of(SerialForm.PEACE_READ_WRITE, false);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw SerialForm.required();
    }

    private final class View extends AbstractPeaceLock implements Serializable {
        private final String mode;
        private final byte serialKind;

        View(String mode, byte serialKind) {
            this.mode = mode;
            this.serialKind = serialKind;
        }

        Stream<Hold> among(List<Hold> all) {
            return all.stream().filter(hold -> hold.view == this);
        }

        @Override
        void enter(CallSite site) {
            holds.updateAndGet(before -> {
                for (Hold hold : before) {
                    if (clashes(hold, before)) {
                        throw conflict(site, toString(), hold.site, "its " + hold.view.mode + " lock");
                    }
                }
                return Stream.concat(before.stream(), Stream.of(new Hold(this, site)))
                        .toList();
            });
        }

        private boolean clashes(Hold hold, List<Hold> all) {
            if (hold.view == this) {
                return this != readLock;
            }
            if (hold.site.isCurrentThread()) {
                boolean readerWantsToWrite = this == writeLock && hold.view == readLock;
                return readerWantsToWrite && upgradeLock.among(all).noneMatch(each -> each.site.isCurrentThread());
            }
            return this == writeLock || hold.view == writeLock;
        }

        /** Ends the caller's own hold or, if it was handed over, the oldest. */
        @Override
        void leave() {
            holds.updateAndGet(before -> {
                Hold ended = among(before)
                        .filter(hold -> hold.site.isCurrentThread())
                        .findFirst()
                        .or(() -> among(before).findFirst())
                        .orElseThrow(() -> notLocked(toString()));
                return before.stream().filter(hold -> !hold.equals(ended)).toList();
            });
        }

        @Override
        public String toString() {
            return "the " + mode + " lock of this PeaceReadWriteLock";
        }

        @Serial
        private Object writeReplace() {
            return SerialForm.partOf(PeaceReadWriteLock.this, serialKind);
        }
    }
}
