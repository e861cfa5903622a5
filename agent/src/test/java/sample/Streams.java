package sample;

import static sample.Steps.isFreeForOthers;
import static sample.Steps.lockAndUnlock;
import static sample.Steps.show;
import static sample.Steps.start;
import static sample.Steps.until;

import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import sample.inside.Makers;

/** Writes locks and all that belongs to them to a file, or reads them, and prints how they hang together. */
public final class Streams {
    private interface Marker {}

    private interface Query extends Predicate<ReentrantLock>, Serializable {}

    @SuppressWarnings("serial")
    private record Parts(
            Condition condition,
            Makers holder,
            Lock read,
            Condition writeCondition,
            Lock ownRead,
            Lock ownWrite,
            ReentrantReadWriteLock whole,
            IntSupplier bound,
            Query unbound,
            Makers.SerialSupplier<ReentrantLock> constructor)
            implements Serializable {}

    private Streams() {}

    public static void main(String[] args) throws Exception {
        Parts parts;
        if (args[0].equals("write")) {
            parts = make();
            try (var out = new ObjectOutputStream(Files.newOutputStream(Path.of(args[1])))) {
                out.writeObject(parts);
            }
        } else {
            try (var in = new ObjectInputStream(Files.newInputStream(Path.of(args[1])))) {
                parts = (Parts) in.readObject();
            }
        }
        describe(parts);
    }

    private static Parts make() {
        Makers holder = new Makers();
        ReentrantReadWriteLock whole = Makers.readWrite(true);
        return new Parts(
                holder.field.newCondition(),
                holder,
                whole.readLock(),
                whole.writeLock().newCondition(),
                new Views.Read(whole),
                new Views.Write(whole),
                whole,
                (IntSupplier & Serializable & Marker) holder.field::getQueueLength,
                ReentrantLock::hasQueuedThreads,
                Makers.serializableConstructor());
    }

    private static void describe(Parts parts) throws Exception {
        ReentrantLock lock = parts.holder.field;
        lock.lock();
        Thread waiter = start("waiter", () -> lockAndUnlock(lock));
        until(lock::hasQueuedThreads);
        show("lock", () -> List.of(lock.hasWaiters(parts.condition), lock.isFair()));
        show(
                "references",
                () -> List.of(
                        parts.bound.getAsInt(),
                        parts.bound instanceof Marker,
                        parts.unbound.negate().test(lock),
                        parts.constructor.get().isLocked()));
        lock.unlock();
        waiter.join();
        parts.ownWrite.lock();
        show(
                "whole",
                () -> List.of(
                        parts.whole.isFair(),
                        parts.whole.readLock() == parts.read,
                        parts.whole.hasWaiters(parts.writeCondition),
                        isFreeForOthers(parts.read),
                        isFreeForOthers(parts.ownRead)));
    }
}
