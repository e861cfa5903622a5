package sample.inside;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import java.util.function.Supplier;

/** Makes locks in each way that source code can. It has the default serialVersionUID. */
@SuppressWarnings("serial")
public class Makers implements Serializable {
    private static final Lock STATIC = new ReentrantLock();

    public final ReentrantLock field = new ReentrantLock();

    public interface SerialSupplier<T> extends Supplier<T>, Serializable {}

    interface WithDefault {
        default Lock make() {
            return new ReentrantLock();
        }
    }

    public static class Subclass extends ReentrantLock {
        public final Lock inConstructor;

        public Subclass() {
            super(new ReentrantLock(true).isFair());
            inConstructor = new ReentrantLock();
        }

        public Lock inMethod() {
            return new ReentrantLock();
        }

        public int throughSuper() {
            return super.getQueueLength();
        }
    }

    public static ReentrantLock lock(boolean fair) {
        return new ReentrantLock(fair);
    }

    public static ReentrantReadWriteLock readWrite(boolean fair) {
        return new ReentrantReadWriteLock(fair);
    }

    public static SerialSupplier<ReentrantLock> serializableConstructor() {
        return ReentrantLock::new;
    }

    public static Supplier<Lock> constructor() {
        return ReentrantLock::new;
    }

    public static List<Object> inEveryWay(int one) {
        Function<Boolean, ReentrantLock> withFairness = ReentrantLock::new;
        Supplier<ReadWriteLock> readWrite = ReentrantReadWriteLock::new;
        Function<Boolean, Object> readWriteWithFairness = ReentrantReadWriteLock::new;
        Supplier<Lock> lambda = () -> new ReentrantLock();
        List<Object> made = new ArrayList<>(List.of(STATIC, new Makers().field, new ReentrantReadWriteLock()));
        made.add(new ReentrantLock(one > 0 && one < 2)); // A frame holds the object before it is initialized.
        made.add(one > 0 ? new ReentrantLock() : new Subclass());
        made.add(new ReentrantLock(new ReentrantReadWriteLock(true).isFair()));
        made.addAll(List.of(constructor().get(), withFairness.apply(true), lambda.get()));
        made.addAll(List.of(
                readWrite.get(),
                readWriteWithFairness.apply(true),
                serializableConstructor().get()));
        made.addAll(List.of(new WithDefault() {}.make(), new Subclass().inMethod()));
        return made;
    }
}
